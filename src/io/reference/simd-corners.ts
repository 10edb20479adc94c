// The fast way to a tile's pseudo-samples: kernels/corners.ts.
import type { ModelRow } from "../../science/colocation/column.js";
import type { CornerKernel } from "../../science/colocation/corner-sums.js";
import { type Gravity, gravityAt } from "../../science/physics/gravity.js";
import { type Kernels, kernelsFor, takeDoubles } from "../containers/workspace.js";

/** Of the kernel's work area, in doubles. */
const LEVEL_LENGTH = 8;

/** It serves one tile, within `inWorkspace`. */
export class SimdCorners implements CornerKernel {
  private latitudeDeg = 0;
  private gravity: Gravity = gravityAt(0);
  private readonly pressuresAt: number;
  private readonly weights: Float64Array;

  /** There is none if the workspace has no room. */
  static create(pressuresHPa: number[], levelsM: number[], lengths: [number, number]): SimdCorners | undefined {
    const own = takeDoubles(4 + levelsM.length + (1 + LEVEL_LENGTH) * pressuresHPa.length);
    const [converted, sums] = lengths.map(takeDoubles);
    const kernel = kernelsFor(own) && kernelsFor(converted) && kernelsFor(sums);
    return kernel && new SimdCorners(kernel, converted, sums, own, pressuresHPa, levelsM);
  }

  private constructor(
    private readonly kernel: Kernels,
    readonly converted: Float64Array,
    readonly sums: Float64Array,
    own: Float64Array,
    pressuresHPa: number[],
    levelsM: number[],
  ) {
    const work = LEVEL_LENGTH * pressuresHPa.length;
    own.set([...pressuresHPa, ...levelsM], work);
    this.pressuresAt = own.byteOffset + 8 * work;
    this.weights = own.subarray(-4);
    const heightsAt = this.pressuresAt + 8 * pressuresHPa.length;
    kernel.configureCorners(pressuresHPa.length, heightsAt, levelsM.length, own.byteOffset);
  }

  convert(
    { temperatureK, geopotentialHeightM, humidity, pressureHPa }: ModelRow,
    latitudeDeg: number,
    to: number,
  ): boolean {
    if (latitudeDeg !== this.latitudeDeg) [this.latitudeDeg, this.gravity] = [latitudeDeg, gravityAt(latitudeDeg)];
    // The arrays of a column lie together.
    if (!kernelsFor(temperatureK)) return false;
    const isDone = this.kernel.convertCorner(
      temperatureK.byteOffset,
      geopotentialHeightM.byteOffset,
      humidity ? humidity.byteOffset : 0,
      pressureHPa ? pressureHPa.byteOffset : this.pressuresAt,
      this.gravity.radiusM,
      this.gravity.surfaceMS2,
      this.converted.byteOffset + 8 * to,
    );
    return isDone !== 0;
  }

  addFour(a: number, b: number, c: number, d: number, weights: number[], tap: number, to: number, width: number): void {
    for (let i = 0; i < 4; i++) this.weights[i] = weights[tap + i];
    const at = this.converted.byteOffset;
    const sumsAt = this.sums.byteOffset + 8 * to;
    this.kernel.addCorners(at + 8 * a, at + 8 * b, at + 8 * c, at + 8 * d, this.weights.byteOffset, sumsAt, width);
  }
}
