// The fast way to a row's sums: kernels/columns.ts, with the plain version for odd columns.

import type { Share } from "../../science/colocation/field-sums.js";
import { meanRadiusM } from "../../science/colocation/model-bending.js";
import type { PlainSums, RowFindings, RowSums } from "../../science/colocation/row-sums.js";
import type { Layout } from "../../science/grid/layout.js";
import { STANDARD_GRAVITY_M_S2 } from "../../science/physics/constants.js";
import { gravityAt } from "../../science/physics/gravity.js";
import { type Kernels, kernelsFor, takeBytes } from "../containers/workspace.js";
import type { TileValues } from "./read-tile.js";
import { SimdPlan } from "./simd-plan.js";

const LANES = 4;
/** So many groups of columns are summed in float32 before they join a float64 total. */
const RUN_GROUPS = 4;

/** A share as runs of neighbouring groups, with a weight for every lane. */
type Runs = { group: number; count: number; weights: Float32Array }[];

const knownRuns = new WeakMap<Share, Runs>();

function runsOf({ columns, widths }: Share): Runs {
  const runs: Runs = [];
  for (const [i, column] of columns.entries()) {
    const group = Math.floor(column / LANES);
    if (!(group < runs[runs.length - 1]?.group + RUN_GROUPS))
      runs.push({ group, count: 0, weights: new Float32Array(RUN_GROUPS * LANES) });
    const run = runs[runs.length - 1];
    run.count = group - run.group + 1;
    run.weights[column - run.group * LANES] = widths[i];
  }
  return runs;
}

interface Memory {
  stride: number;
  /** Each by level, then column. */
  planes: Record<"temperatureK" | "geopotentialHeightM" | "humidity" | "pressureHPa", Float32Array>;
  /** By group of columns, entry and lane. */
  sums: Float32Array;
  weights: Float32Array;
  /** By entry. */
  totals: Float64Array;
}

/** In floats: the plan, the work area, the planes, the sums, the weights and the totals. */
function lengthsFor(levels: number, plan: SimdPlan, stride: number): number[] {
  return [plan.length, 80 * levels, 4 * levels * stride, plan.entries * stride, RUN_GROUPS * LANES, 2 * plan.entries];
}

const inWholeLines = (floats: number): number => 64 * Math.ceil(floats / 16);
const strideFor = (columns: number): number => LANES * Math.ceil(columns / LANES);

/** It serves one tile, within `inWorkspace`. */
export class SimdSums implements RowSums<TileValues> {
  private current?: { memory: Memory; values: TileValues; row: number; columns: number; latitudeDeg: number };

  /** There is none if the workspace has no room for the longest row. */
  static create(
    pressuresHPa: readonly number[],
    layout: Layout,
    columns: number,
    plain: PlainSums,
  ): SimdSums | undefined {
    const plan = new SimdPlan(layout);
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

  private layOut(stride: number, hasHumidity: boolean): Memory {
    const { kernel, pressuresHPa, plan } = this;
    const levels = pressuresHPa.length;
    let end = this.address;
    const [planAt, workAt, planesAt, sumsAt, weightsAt, totalsAt] = lengthsFor(levels, plan, stride).map((floats) => {
      end += inWholeLines(floats);
      return end - inWholeLines(floats);
    });
    const floats = (address: number, length: number): Float32Array =>
      new Float32Array(kernel.memory.buffer, address, length);
    const [temperatureK, geopotentialHeightM, humidity, pressureHPa] = [0, 1, 2, 3].map((i) =>
      floats(planesAt + 4 * i * levels * stride, levels * stride),
    );
    plan.write(kernel.memory.buffer, planAt);
    for (const [k, pressure] of pressuresHPa.entries()) pressureHPa.fill(pressure, k * stride, (k + 1) * stride);
    const { passCount, firstEnd, entries } = plan;
    kernel.configure(
      levels,
      stride,
      Number(hasHumidity),
      passCount,
      Number(firstEnd !== undefined),
      entries,
      planAt,
      workAt,
      planesAt,
      sumsAt,
    );
    return {
      stride,
      planes: { temperatureK, geopotentialHeightM, humidity, pressureHPa },
      sums: floats(sumsAt, entries * stride),
      weights: floats(weightsAt, RUN_GROUPS * LANES),
      totals: new Float64Array(kernel.memory.buffer, totalsAt, entries),
    };
  }

  start(values: TileValues, row: number, columns: number, latitudeDeg: number): void {
    const stride = strideFor(columns);
    const before = this.current;
    const memory = before?.memory.stride === stride ? before.memory : this.layOut(stride, values.hasHumidity);
    memory.sums.fill(0);
    this.current = { memory, values, row, columns, latitudeDeg };
    this.plain.start(values, row, columns, latitudeDeg);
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
    // Which level is a tropopause can turn on the last bit, so those are found in float64.
    const model = this.plain.hasTropopause ? values.row(step, row) : undefined;
    for (let first = 0; first < columns; ) {
      const odd =
        LANES * kernel.addGroups(first / LANES, stride / LANES, radiusM, scaledRadiusM, meanRadiusM(latitudeDeg));
      if (model) this.plain.addTropopauses(model, first, Math.min(columns, odd));
      first = odd + LANES;
      for (let column = odd; column < Math.min(columns, first); column++)
        this.plain.addColumn(values.column(step, row, column), 0, column, findings);
    }
    return { ...findings, filled: kernel.takeReached() !== 0 || findings.filled, checksum: kernel.takeChecksum() };
  }

  addShare(sums: Float64Array, share: Share, height: number): void {
    const { weights, totals } = (this.current as NonNullable<SimdSums["current"]>).memory;
    const runs = knownRuns.get(share) ?? runsOf(share);
    knownRuns.set(share, runs);
    totals.fill(0);
    for (const run of runs) {
      weights.set(run.weights);
      this.kernel.addWeighted(run.group, run.count, weights.byteOffset, totals.byteOffset);
    }
    this.plan.addTotals(sums, totals, height);
    this.plain.addShare(sums, share, height);
  }
}
