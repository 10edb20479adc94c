// How kernels/columns.ts comes by each cell of a model's row: in which pass, and in which entry of its sums.
import { bendingChannel, EDGES_M, modelWidth } from "../../science/colocation/model-bending.js";
import type { Layout, PlacedChannel } from "../../science/grid/layout.js";
import { griddedQuantity } from "../../science/physics/gridded-quantities.js";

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

/** The numbers of a `Pass` in kernels/spread.ts. */
const PASS_LENGTH = 8;
const HEIGHTS_AT = 6;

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
  /** For each cell, the entries of its sum and of its count. −1 for the tropopauses, which the kernel does not find. */
  readonly sumEntries: Int32Array;
  readonly countEntries: Int32Array;
  /** An even number. */
  entries = 0;
  /** Without the two of the bending angle. */
  readonly passCount: number;
  /** With a bending angle, the first of the entries that count the columns which end at each edge of its layers. */
  readonly firstEnd?: number;
  private readonly passes: number[] = [];
  private readonly heights: number[] = [];

  constructor(layout: Layout) {
    const width = modelWidth(layout);
    this.sumEntries = new Int32Array(width).fill(-1);
    this.countEntries = new Int32Array(width).fill(-1);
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
    return this.passes.length + this.heights.length;
  }

  /** Writes the passes, and after them their heights. */
  write(memory: ArrayBuffer, address: number): void {
    const heightsAt = address + 4 * this.passes.length;
    const placed = this.passes.map((value, i) => (i % PASS_LENGTH === HEIGHTS_AT ? heightsAt + 4 * value : value));
    new Int32Array(memory, address, placed.length).set(placed);
    new Float32Array(memory, heightsAt, this.heights.length).set(this.heights);
  }

  /** Adds a bin's totals, by entry, to its sums of a model's row. It changes the totals. */
  addTotals(sums: Float64Array, totals: Float64Array, scale: number): void {
    const { sumEntries, countEntries, firstEnd } = this;
    // A layer has all the columns that end at its bottom or lower.
    for (let j = 1; firstEnd !== undefined && j < EDGES_M.length; j++) totals[firstEnd + j] += totals[firstEnd + j - 1];
    for (let cell = 0, width = sumEntries.length; cell < width; cell++) {
      if (sumEntries[cell] < 0) continue;
      sums[cell] += scale * totals[sumEntries[cell]];
      sums[width + cell] += scale * totals[countEntries[cell]];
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
    const slots = Array.from({ length: HEIGHTS_AT }, (_, i) => start[i] ?? 0);
    this.passes.push(...slots, this.heights.length + 1, ENTRY_BYTES * first);
    this.heights.push(Number.NEGATIVE_INFINITY, ...heights, Number.POSITIVE_INFINITY);
    this.entries += 2 * Math.ceil((each * heights.length) / 2);
    return first;
  }

  private assign(cell: number, sumEntry: number, countEntry: number): void {
    this.sumEntries[cell] = sumEntry;
    this.countEntries[cell] = countEntry;
  }
}
