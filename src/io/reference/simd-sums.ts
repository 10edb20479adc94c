// The fast way to a row's sums of the dry quantities: kernels/columns.ts, with the plain version for odd columns.

import type { Share } from "../../science/colocation/field-sums.js";
import type { PlainSums, RowFindings, RowSums } from "../../science/colocation/row-sums.js";
import { STANDARD_GRAVITY_M_S2 } from "../../science/physics/constants.js";
import { gravityAt } from "../../science/physics/gravity.js";
import { QUANTITIES } from "../../science/physics/quantities.js";
import { type Kernels, kernelsFor, takeBytes } from "../containers/workspace.js";
import type { TileValues } from "./read-tile.js";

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
  /** By group of columns, height, quantity (the fourth is the count) and lane. */
  sums: Float32Array;
  weights: Float32Array;
  /** By height and quantity. */
  totals: Float64Array;
}

/** In floats: the heights, the work area, the planes, the sums, the weights and the totals. */
function lengthsFor(levels: number, heights: number, stride: number): number[] {
  return [heights + 2, 32 * levels, 4 * levels * stride, 4 * heights * stride, RUN_GROUPS * LANES, 8 * heights];
}

const inWholeLines = (floats: number): number => 64 * Math.ceil(floats / 16);
const strideFor = (columns: number): number => LANES * Math.ceil(columns / LANES);

/** It serves one tile, within `inWorkspace`. */
export class SimdSums implements RowSums<TileValues> {
  private current?: { memory: Memory; values: TileValues; row: number; columns: number; latitudeDeg: number };

  /** There is none if the workspace has no room for the longest row. */
  static create(
    pressuresHPa: readonly number[],
    levelsM: readonly number[],
    columns: number,
    plain: PlainSums,
  ): SimdSums | undefined {
    const room = takeBytes(
      lengthsFor(pressuresHPa.length, levelsM.length, strideFor(columns)).reduce(
        (sum, floats) => sum + inWholeLines(floats),
        0,
      ),
    );
    const kernel = kernelsFor(room);
    return kernel && new SimdSums(kernel, room.byteOffset, pressuresHPa, levelsM, plain);
  }

  private constructor(
    private readonly kernel: Kernels,
    private readonly address: number,
    private readonly pressuresHPa: readonly number[],
    private readonly levelsM: readonly number[],
    private readonly plain: PlainSums,
  ) {}

  private layOut(stride: number, hasHumidity: boolean): Memory {
    const { kernel, pressuresHPa, levelsM } = this;
    const [levels, heights] = [pressuresHPa.length, levelsM.length];
    let end = this.address;
    const [heightsAt, workAt, planesAt, sumsAt, weightsAt, totalsAt] = lengthsFor(levels, heights, stride).map(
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
    floats(heightsAt, heights + 2).set([Number.NEGATIVE_INFINITY, ...levelsM, Number.POSITIVE_INFINITY]);
    for (const [k, pressure] of pressuresHPa.entries()) pressureHPa.fill(pressure, k * stride, (k + 1) * stride);
    kernel.configure(levels, heights, stride, Number(hasHumidity), heightsAt + 4, workAt, planesAt, sumsAt);
    return {
      stride,
      planes: { temperatureK, geopotentialHeightM, humidity, pressureHPa },
      sums: floats(sumsAt, 4 * heights * stride),
      weights: floats(weightsAt, RUN_GROUPS * LANES),
      totals: new Float64Array(kernel.memory.buffer, totalsAt, 4 * heights),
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
    for (let group = 0; group < stride / LANES; group++) {
      group = kernel.addGroups(group, stride / LANES, radiusM, (radiusM * surfaceMS2) / STANDARD_GRAVITY_M_S2);
      for (let column = group * LANES; column < Math.min(columns, (group + 1) * LANES); column++) {
        this.plain.addColumn(values.column(step, row, column), 0, column, findings);
      }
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
    const heights = this.levelsM.length;
    const width = QUANTITIES.length * heights;
    for (let q = 0; q < QUANTITIES.length; q++) {
      for (let m = 0; m < heights; m++) {
        sums[q * heights + m] += height * totals[4 * m + q];
        sums[width + q * heights + m] += height * totals[4 * m + 3];
      }
    }
    this.plain.addShare(sums, share, height);
  }
}
