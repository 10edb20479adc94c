// How kernels/columns.ts comes by each cell of a model's row: in which pass, and in which entry of its sums.
import { bendingChannel, EDGES_M, modelWidth } from "../../science/colocation/model-bending.js";
import type { Layout, PlacedChannel } from "../../science/grid/layout.js";
import { griddedQuantity } from "../../science/physics/gridded-quantities.js";
import { QUANTITIES } from "../../science/physics/quantities.js";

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
const PASS_LENGTH = 7;
const HEIGHTS_AT = 5;

export class SimdPlan {
  /** For each cell, the entries of its sum and of its count. −1 for the tropopauses, which the kernel does not find. */
  readonly sumEntries: Int32Array;
  readonly countEntries: Int32Array;
  entries = 0;
  /** Without the two of the bending angle. */
  readonly passCount: number;
  readonly hasBending: boolean;
  private readonly passes: number[] = [];
  private readonly heights: number[] = [];

  constructor(layout: Layout) {
    const width = modelWidth(layout);
    this.sumEntries = new Int32Array(width).fill(-1);
    this.countEntries = new Int32Array(width).fill(-1);
    this.interpolate(layout.channels.slice(0, QUANTITIES.length));
    for (const channel of layout.channels.slice(QUANTITIES.length))
      if (channel.axis === "altitude" || channel.axis === "plev") this.interpolate([channel]);
    this.passCount = this.passes.length / PASS_LENGTH;
    const bending = bendingChannel(layout);
    this.hasBending = bending !== undefined;
    if (!bending) return;
    this.assign(layout.width, width - layout.width, this.addPass([0, 0, 0, 0, 0], [...EDGES_M], 2), 0, 2);
    this.assign(bending.offset, bending.levels.length, this.addPass([0, 0, 0, 0, 0], bending.levels, 2), 0, 2);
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

  /** The channels share their levels. At most one is linear, and at most two are logarithmic. */
  private interpolate(channels: PlacedChannel[]): void {
    const [{ axis, levels, quantity }] = channels;
    const slotOf = (channel?: PlacedChannel): number =>
      channel ? ENTRY_BYTES * SLOTS.indexOf(griddedQuantity(channel.quantity).column ?? channel.quantity) : 0;
    const logs = channels.filter((channel) => griddedQuantity(channel.quantity).logarithmic);
    const linear = channels.find((channel) => !logs.includes(channel));
    const coordinate = axis === "altitude" ? axis : griddedQuantity(quantity).dry ? "dry_pressure" : "pressure";
    const slots = [ENTRY_BYTES * SLOTS.indexOf(coordinate), slotOf(linear), slotOf(logs[0]), slotOf(logs[1])];
    if (slots.some((slot) => slot < 0)) throw new Error(`the kernel has no slot for ${quantity}`);
    const stride = logs.length > 0 ? 4 : 2;
    const first = this.addPass([...slots, logs.length], axis === "plev" ? levels.map((hPa) => -hPa) : levels, stride);
    for (const channel of channels)
      this.assign(channel.offset, levels.length, first, channel === linear ? 0 : 2 + logs.indexOf(channel), stride);
  }

  /** Returns its first entry. Each height has `stride` of them, of which the second is the count. */
  private addPass(start: number[], heights: readonly number[], stride: number): number {
    const first = this.entries;
    this.passes.push(...start, this.heights.length + 1, ENTRY_BYTES * first);
    this.heights.push(Number.NEGATIVE_INFINITY, ...heights, Number.POSITIVE_INFINITY);
    this.entries += stride * heights.length;
    return first;
  }

  private assign(firstCell: number, cells: number, firstEntry: number, place: number, stride: number): void {
    for (let m = 0; m < cells; m++) {
      this.sumEntries[firstCell + m] = firstEntry + stride * m + place;
      this.countEntries[firstCell + m] = firstEntry + stride * m + 1;
    }
  }
}
