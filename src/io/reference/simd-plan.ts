// How kernels/columns.ts comes by each cell of a model's row: in which pass, and in which entry of its sums.
import { bendingChannel, EDGES_M, modelWidth } from "../../science/colocation/model-bending.js";
import type { Layout, PlacedChannel } from "../../science/grid/layout.js";
import { griddedQuantity, type TropopauseName } from "../../science/physics/gridded-quantities.js";

/** What the kernel's work area holds for each level. */
const SLOTS = [
  "altitude",
  "dry_temperature",
  "refractivity",
  "dry_pressure",
  "temperature",
  "specific_humidity",
  "pressure",
  "geopotential_height",
];
const ENTRY_BYTES = 16;

/** The entries of each sum and of its count, as kernels/tropopause.ts has them. */
const TROPOPAUSES: Record<TropopauseName, [number, number]> = {
  lapse_rate_tropopause_altitude: [0, 2],
  lapse_rate_tropopause_temperature: [1, 2],
  cold_point_altitude: [3, 5],
  cold_point_temperature: [4, 5],
};
const TROPOPAUSE_ENTRIES = 6;

/** The numbers of a `Pass` in kernels/spread.ts, and of those the ones that describe its quantities. */
const [PASS_LENGTH, QUANTITY_LENGTH] = [10, 6];
/** Each step from one height to the next adds a rounding. */
const MOST_EVEN = 16;

interface Pass {
  quantities: number[];
  heights: Float32Array;
  firstEntry: number;
}

/** Channels that one pass serves. The first has the levels of all. */
interface Group {
  coordinate: string;
  channels: PlacedChannel[];
}

const isLogarithmic = ({ quantity }: PlacedChannel): boolean => griddedQuantity(quantity).logarithmic;

function offsetOf(slot: string): number {
  if (!SLOTS.includes(slot)) throw new Error(`the kernel has no slot for ${slot}`);
  return ENTRY_BYTES * SLOTS.indexOf(slot);
}

/** Humidity may end below the model's top, so it shares no count with the others. */
function canJoin({ channels }: Group, channel: PlacedChannel): boolean {
  const levels = new Set(channels[0].levels);
  return (
    [channels[0], channel].every(({ quantity }) => quantity !== "specific_humidity") &&
    channels.filter((other) => isLogarithmic(other) === isLogarithmic(channel)).length < 2 &&
    channel.levels.every((level) => levels.has(level))
  );
}

/** For each height, how many are evenly spaced from it on. Pressures, which are negative, never are in their logarithm. */
function evenCounts(heights: Float32Array): Int32Array {
  const counts = new Int32Array(heights.length).fill(1);
  for (let m = heights.length - 2; m >= 0; m--) {
    const goesOn = heights[m + 2] - heights[m + 1] === heights[m + 1] - heights[m];
    if (heights[m] >= 0) counts[m] = goesOn ? Math.min(MOST_EVEN, counts[m + 1] + 1) : 2;
  }
  return counts;
}

function groupsOf({ channels }: Layout): Group[] {
  const groups: Group[] = [];
  for (const channel of channels.filter(({ axis }) => axis === "altitude" || axis === "plev")) {
    const pressure = griddedQuantity(channel.quantity).dry ? "dry_pressure" : "pressure";
    const coordinate = channel.axis === "plev" ? pressure : "altitude";
    const group = groups.find((other) => other.coordinate === coordinate && canJoin(other, channel));
    if (!group?.channels.push(channel)) groups.push({ coordinate, channels: [channel] });
  }
  return groups;
}

export class SimdPlan {
  /** For each cell, the entries of its sum and of its count. */
  readonly sumEntries: Int32Array;
  readonly countEntries: Int32Array;
  /** An even number. */
  entries = 0;
  /** Without the two of the bending angle. */
  readonly passCount: number;
  /** With a bending angle, the first of the entries that count the columns which end at each edge of its layers. */
  readonly firstEnd?: number;
  readonly hasTropopauses: boolean;
  private readonly passes: Pass[] = [];

  constructor(
    layout: Layout,
    private readonly modelLevels: number,
  ) {
    const width = modelWidth(layout);
    this.sumEntries = new Int32Array(width);
    this.countEntries = new Int32Array(width);
    for (const { axis, quantity, offset } of layout.channels) {
      if (axis !== "none") continue;
      this.assign(offset, ...TROPOPAUSES[quantity as TropopauseName]);
      this.entries = TROPOPAUSE_ENTRIES;
    }
    this.hasTropopauses = this.entries > 0;
    const groups = groupsOf(layout);
    for (const group of groups) this.interpolate(group);
    this.passCount = groups.length;
    const bending = bendingChannel(layout);
    if (!bending) return;
    const falls = this.addPass([], [...EDGES_M], 2);
    this.firstEnd = falls + EDGES_M.length;
    for (let j = 0; j < width - layout.width; j++) this.assign(layout.width + j, falls + j, this.firstEnd + j);
    const angles = this.addPass([], bending.levels, 2);
    for (const m of bending.levels.keys()) this.assign(bending.offset + m, angles + 2 * m, angles + 2 * m + 1);
  }

  /** In words of four bytes. */
  get length(): number {
    return this.passes.reduce((sum, { heights }) => sum + PASS_LENGTH + 2 * (heights.length + 1 + this.modelLevels), 0);
  }

  /** Writes the passes, and after them the heights, their even stretches and the guesses of each. */
  write(memory: ArrayBuffer, address: number): void {
    const [words, floats] = [
      new Int32Array(memory, address, this.length),
      new Float32Array(memory, address, this.length),
    ];
    let at = PASS_LENGTH * this.passes.length;
    for (const [i, { quantities, heights, firstEntry }] of this.passes.entries()) {
      const [reachAt, guessesAt] = [at + heights.length + 2, at + 2 * heights.length + 2];
      const heightsAddress = address + 4 * (at + 1);
      const places = [heightsAddress, ENTRY_BYTES * firstEntry, 4 * (reachAt - at - 1), address + 4 * guessesAt];
      words.set([...quantities, ...places], PASS_LENGTH * i);
      floats.set([Number.NEGATIVE_INFINITY, ...heights, Number.POSITIVE_INFINITY], at);
      words.set(
        evenCounts(heights).map((count) => 4 * count),
        reachAt,
      );
      at = guessesAt + 2 * this.modelLevels;
      words.fill(heightsAddress, guessesAt, at);
    }
  }

  /** Adds a bin's totals, by entry, to its sums of a model's row. It changes the totals. */
  addTotals(sums: Float64Array, totals: Float64Array): void {
    const { sumEntries, countEntries, firstEnd } = this;
    // A layer has all the columns that end at its bottom or lower.
    for (let j = 1; firstEnd !== undefined && j < EDGES_M.length; j++) totals[firstEnd + j] += totals[firstEnd + j - 1];
    for (let cell = 0, width = sumEntries.length; cell < width; cell++) {
      sums[cell] += totals[sumEntries[cell]];
      sums[width + cell] += totals[countEntries[cell]];
    }
  }

  private interpolate({ coordinate, channels }: Group): void {
    const [{ axis, levels }] = channels;
    const slotOf = (channel?: PlacedChannel): number =>
      channel ? offsetOf(griddedQuantity(channel.quantity).column ?? channel.quantity) : 0;
    const logs = channels.filter(isLogarithmic);
    const [linear, second] = channels.filter((channel) => !isLogarithmic(channel));
    const order = [linear, "count", ...logs, ...(second ? [second] : [])];
    const start = [offsetOf(coordinate), ...[linear, second, logs[0], logs[1]].map(slotOf), logs.length];
    const first = this.addPass(start, axis === "plev" ? levels.map((hPa) => -hPa) : levels, order.length);
    const starts = new Map(levels.map((level, m) => [level, first + order.length * m]));
    for (const channel of channels) {
      for (const [m, level] of channel.levels.entries()) {
        const entry = starts.get(level) as number;
        this.assign(channel.offset + m, entry + order.indexOf(channel), entry + 1);
      }
    }
  }

  /** Returns its first entry. It has `each` of them for each height. */
  private addPass(start: number[], heights: readonly number[], each: number): number {
    const first = this.entries;
    const quantities = Array.from({ length: QUANTITY_LENGTH }, (_, i) => start[i] ?? 0);
    this.passes.push({ quantities, heights: Float32Array.from(heights), firstEntry: first });
    this.entries += 2 * Math.ceil((each * heights.length) / 2);
    return first;
  }

  private assign(cell: number, sumEntry: number, countEntry: number): void {
    this.sumEntries[cell] = sumEntry;
    this.countEntries[cell] = countEntry;
  }
}

let kept: { key: string; plan: SimdPlan } | undefined;

/** One serves tile after tile. */
export function planFor(layout: Layout, modelLevels: number): SimdPlan {
  const key = JSON.stringify([layout, modelLevels]);
  if (kept?.key !== key) kept = { key, plan: new SimdPlan(layout, modelLevels) };
  return kept.plan;
}
