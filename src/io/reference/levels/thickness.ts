// Model levels that are given by the pressure thickness of their layers, as MERRA-2's are by DELP.
import { fileError } from "../../../base/errors.js";
import { type Block, METRES_PER_KELVIN, type Shape, VAPOUR_EXCESS } from "./hybrid.js";

/** The upper edge of the first layer: 1 Pa in MERRA-2 and the other GEOS products. */
export const TOP_HPA = 0.01;
/** Files keep about four digits. A single missing layer at the ground is 1.5 %. */
const CLOSURE = 0.002;

/**
 * Turns the thicknesses in `block.pressureHPa` into the pressures midway between the half levels, which are their sums
 * from the top down. With the surface's geopotential heights, it also integrates upward as `fillHeights` does.
 */
export function fillFromThickness(
  { path, levels, humidTop }: { path: string; levels: number; humidTop: number },
  surfaceHPa: Float64Array,
  surfaceM: Float64Array | undefined,
  { temperatureK, geopotentialHeightM, humidity, pressureHPa }: Block<Float32Array | Float64Array>,
  { columns, levelStride, columnStride }: Shape,
): void {
  const halvesHPa = new Float64Array(levels + 1).fill(TOP_HPA);
  for (let i = 0; pressureHPa && i < columns; i++) {
    for (let k = 0; k < levels; k++) halvesHPa[k + 1] = halvesHPa[k] + pressureHPa[k * levelStride + i * columnStride];
    if (Math.abs(halvesHPa[levels] / surfaceHPa[i] - 1) > CLOSURE) {
      throw fileError(
        path,
        `the thicknesses of its layers add up to ${halvesHPa[levels].toFixed(1)} hPa where the surface pressure is ` +
          `${surfaceHPa[i].toFixed(1)} hPa. Give all model levels, or their coefficients with --hybrid-levels`,
      );
    }
    let heightM = surfaceM?.[i] ?? 0;
    for (let k = levels - 1; k >= 0; k--) {
      const at = k * levelStride + i * columnStride;
      const [above, below] = [halvesHPa[k], halvesHPa[k + 1]];
      pressureHPa[at] = (above + below) / 2;
      if (!surfaceM) continue;
      const logRatio = Math.log(below / above);
      const vapour = humidity && k >= humidTop ? VAPOUR_EXCESS * humidity[at] : 0;
      const scaleHeightM = METRES_PER_KELVIN * temperatureK[at] * (1 + vapour);
      geopotentialHeightM[at] = heightM + (1 - (logRatio * above) / (below - above)) * scaleHeightM;
      heightM += logRatio * scaleHeightM;
    }
  }
}
