// The fast way to a row's sums: kernels/columns.ts, with the plain version for odd columns.

import type { Share } from "../../science/colocation/field-sums.js";
import { meanRadiusM } from "../../science/colocation/model-bending.js";
import type { PlainSums, RowFindings, RowStart, RowSums } from "../../science/colocation/row-sums.js";
import type { Layout } from "../../science/grid/layout.js";
import { STANDARD_GRAVITY_M_S2 } from "../../science/physics/constants.js";
import { gravityAt } from "../../science/physics/gravity.js";
import { searchFloorM } from "../../science/physics/tropopause.js";
import { type Kernels, kernelsFor, takeBytes } from "../containers/workspace.js";
import type { TileValues } from "./read-tile.js";
import { LANES, lanesOf, sharingGroups } from "./simd-groups.js";
import { planFor, type SimdPlan } from "./simd-plan.js";

/** Neighbouring rows reach the same bins, so the totals of so many wait in the workspace before they join their sums. */
const WAITING_BINS = 64;

interface Memory {
  stride: number;
  /** Each by level, then column. */
  planes: Record<"temperatureK" | "geopotentialHeightM" | "humidity" | "pressureHPa", Float32Array>;
  /** By set of groups, entry and lane. */
  sums: Float32Array;
  /** For each group, the address of its set's sums. */
  places: Int32Array;
  /** By column. */
  weights: Float32Array;
  /** By waiting bin, then entry. */
  totals: Float64Array;
}

/** In floats: the plan, the work area, the planes, the sums, their places, the weights and the totals. */
function lengthsFor(levels: number, plan: SimdPlan, stride: number): number[] {
  return [
    plan.length,
    32 * levels,
    4 * levels * stride,
    plan.entries * stride,
    stride / LANES,
    stride,
    2 * plan.entries * WAITING_BINS,
  ];
}

const inWholeLines = (floats: number): number => 64 * Math.ceil(floats / 16);
const strideFor = (columns: number): number => LANES * Math.ceil(columns / LANES);

/** It serves one tile, within `inWorkspace`. */
export class SimdSums implements RowSums<TileValues> {
  private current?: RowStart & { memory: Memory; values: TileValues };
  /** By the sums of a bin, the place of its totals. */
  private readonly waiting = new Map<Float64Array, number>();

  /** There is none if the workspace has no room for the longest row. */
  static create(
    pressuresHPa: readonly number[],
    layout: Layout,
    columns: number,
    plain: PlainSums,
  ): SimdSums | undefined {
    const plan = planFor(layout, pressuresHPa.length);
    const room = takeBytes(
      lengthsFor(pressuresHPa.length, plan, strideFor(columns)).reduce((sum, floats) => sum + inWholeLines(floats), 0),
    );
    const kernel = kernelsFor(room);
    return kernel && new SimdSums(kernel, room.byteOffset, pressuresHPa, plan, plain);
  }

  private constructor(
    private readonly kernel: Kernels,
    private readonly address: number,
    private readonly pressuresHPa: readonly number[],
    private readonly plan: SimdPlan,
    private readonly plain: PlainSums,
  ) {}

  private layOut(stride: number, { hasHumidity, keepsTemperaturesApart }: TileValues): Memory {
    const { kernel, pressuresHPa, plan } = this;
    const levels = pressuresHPa.length;
    let end = this.address;
    const [planAt, workAt, planesAt, sumsAt, placesAt, weightsAt, totalsAt] = lengthsFor(levels, plan, stride).map(
      (floats) => {
        end += inWholeLines(floats);
        return end - inWholeLines(floats);
      },
    );
    const floats = (address: number, length: number): Float32Array =>
      new Float32Array(kernel.memory.buffer, address, length);
    const [temperatureK, geopotentialHeightM, humidity, pressureHPa] = [0, 1, 2, 3].map((i) =>
      floats(planesAt + 4 * i * levels * stride, levels * stride),
    );
    humidity.fill(0);
    plan.write(kernel.memory.buffer, planAt);
    for (const [k, pressure] of pressuresHPa.entries()) pressureHPa.fill(pressure, k * stride, (k + 1) * stride);
    const { passCount, firstEnd, entries } = plan;
    kernel.configure(
      levels,
      stride,
      Number(hasHumidity),
      passCount,
      Number(firstEnd !== undefined),
      Number(plan.hasTropopauses),
      Number(keepsTemperaturesApart),
      entries,
      planAt,
      workAt,
      planesAt,
      placesAt,
    );
    return {
      stride,
      planes: { temperatureK, geopotentialHeightM, humidity, pressureHPa },
      sums: floats(sumsAt, entries * stride),
      places: new Int32Array(kernel.memory.buffer, placesAt, stride / LANES),
      weights: floats(weightsAt, stride),
      totals: new Float64Array(kernel.memory.buffer, totalsAt, entries * WAITING_BINS),
    };
  }

  start(values: TileValues, start: RowStart): void {
    const stride = strideFor(start.columns);
    const before = this.current;
    if (before?.memory.stride !== stride) this.settle();
    const memory = before?.memory.stride === stride ? before.memory : this.layOut(stride, values);
    const { sums, places } = memory;
    const setLength = LANES * this.plan.entries;
    const sets = sharingGroups(start, places.length);
    for (let group = 0; group < places.length; group++) places[group] = sums.byteOffset + 4 * setLength * sets[group];
    sums.fill(0, 0, setLength * (sets[places.length - 1] + 1));
    this.current = { ...start, memory, values };
    this.plain.start(values, start);
  }

  add(step: number): RowFindings {
    const { kernel } = this;
    const { memory, values, row, columns, latitudeDeg } = this.current as NonNullable<SimdSums["current"]>;
    const { stride, planes } = memory;
    values.planes(step, row, planes, stride);
    // Spare lanes repeat the last column, and have no weight.
    for (const plane of stride > columns ? Object.values(planes) : []) {
      for (let at = 0; at < plane.length; at += stride) plane.fill(plane[at + columns - 1], at + columns, at + stride);
    }
    const { radiusM, surfaceMS2 } = gravityAt(latitudeDeg);
    const findings: RowFindings = { filled: false, impossibleValues: 0, checksum: 0 };
    const scaledRadiusM = (radiusM * surfaceMS2) / STANDARD_GRAVITY_M_S2;
    const [curvatureM, floorM] = [meanRadiusM(latitudeDeg), searchFloorM(latitudeDeg)];
    for (let first = 0; first < columns; ) {
      const odd = LANES * kernel.addGroups(first / LANES, stride / LANES, radiusM, scaledRadiusM, curvatureM, floorM);
      first = odd + LANES;
      for (let column = odd; column < Math.min(columns, first); column++)
        this.plain.addColumn(values.column(step, row, column), 0, column, findings);
    }
    return { ...findings, filled: kernel.takeReached() !== 0 || findings.filled, checksum: kernel.takeChecksum() };
  }

  addShare(sums: Float64Array, share: Share, height: number): void {
    const { places, weights, totals } = (this.current as NonNullable<SimdSums["current"]>).memory;
    const { groups, byColumn } = lanesOf(share);
    weights.set(byColumn, LANES * groups[0]);
    if (this.waiting.size === WAITING_BINS && !this.waiting.has(sums)) this.settle();
    const place = this.waiting.get(sums) ?? this.waiting.size;
    const { entries } = this.plan;
    if (place === this.waiting.size) totals.fill(0, place * entries, (place + 1) * entries);
    this.waiting.set(sums, place);
    const [weightsAt, totalsAt] = [weights.byteOffset, totals.byteOffset + 8 * place * entries];
    // The first group of a set stands for all of it.
    const leaders = groups.filter((group) => group === 0 || places[group] !== places[group - 1]);
    for (let i = 0; i < leaders.length; i += 4) {
      const first = leaders[i];
      const orFirst = (next: number): number => (i + next < leaders.length ? leaders[i + next] : first);
      this.kernel.addWeighted(first, orFirst(1), orFirst(2), orFirst(3), weightsAt, height, totalsAt);
    }
    this.plain.addShare(sums, share, height);
  }

  settle(): void {
    const { entries } = this.plan;
    for (const [sums, place] of this.waiting) {
      const totals = (this.current as NonNullable<SimdSums["current"]>).memory.totals.subarray(
        place * entries,
        (place + 1) * entries,
      );
      this.plan.addTotals(sums, totals);
    }
    this.waiting.clear();
  }
}
