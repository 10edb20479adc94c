// A model judged by the climatology (Gobiet 2005, section 7.3). Differences here are model minus occultation.
import { ContentError } from "../../base/errors.js";
import { chanceBeyond } from "../../base/student.js";
import type { Product } from "../climatology/product.js";
import { CORE } from "../trends/difference.js";
import { effectiveCount } from "../trends/estimate.js";

const [LOWEST_M, HIGHEST_M] = CORE.altitude;
const NEEDED = ["bias", "random_error", "paired_count", "collocated"].map((name) => `dry_temperature_${name}`);
const STANDARD_ERROR = "dry_temperature_standard_error";

/** Cells run south to north within a level, and the levels upward. Temperatures are dry, in K. */
export interface Section {
  period: string;
  grid: string;
  simulated: boolean;
  altitudesM: number[];
  latitudesDeg: number[];
  latitudeEdgesDeg: number[];
  count: number[];
  /** The means of the pairs. */
  occultation: number[];
  model: number[];
  /** Model minus occultation. */
  bias: number[];
  stddev: number[];
  standardError: number[];
  /** The bias exceeds twice its standard error. */
  marked: boolean[];
  /** How many cells have a standard error, and the shares of them that are marked, and that chance alone would mark. */
  tested: number;
  markedShare: number;
  chanceShare: number;
  /** Where quality control against this model took more than a tenth of the profiles, if it did. */
  qualityControlLosses?: string;
}

/** Marked cells of one sign that touch. */
export interface Feature {
  period: string;
  grid: string;
  simulated: boolean;
  kind: "cold" | "warm";
  cells: number;
  southDeg: number;
  northDeg: number;
  bottomM: number;
  topM: number;
  meanK: number;
  /** The cell with the largest bias. */
  peak: { biasK: number; standardErrorK: number; latitudeDeg: number; altitudeM: number };
  /** In how many of the periods on this grid that cell is marked, with this sign. */
  periodsMarked: number;
}

export const isNeeded = (name: string): boolean => NEEDED.includes(name) || name === STANDARD_ERROR;

/** How often the mean of `count` unbiased normal values exceeds twice its estimated standard error (Student's t). */
export const chanceOfMark = (count: number): number => chanceBeyond(2, count - 1);

/** For a zonal product of one period. */
export function sectionOf(product: Product): Section {
  const { altitude = [], lat } = product.axes;
  const absent = NEEDED.filter((name) => product.fields.get(name)?.dimensions.join() !== "time,altitude,lat");
  if (absent.length > 0) {
    throw new ContentError(
      `it has no ${absent.join(", ")} by altitude. Build it with the model as --reference, and the default --product`,
    );
  }
  const levels = [...altitude.keys()].filter((m) => altitude[m] >= LOWEST_M && altitude[m] <= HIGHEST_M);
  const [measuredLessModel, stddev, count, model, stated] = [...NEEDED, STANDARD_ERROR].map((name) => {
    const values = product.fields.get(name)?.values ?? [];
    return levels.flatMap((m) => lat.map((_, band) => values[m * lat.length + band]));
  });
  const bias = measuredLessModel.map((value) => 0 - value);
  const effective = count.map((n, cell) => effectiveCount(n, stddev[cell], stated[cell]));
  const standardError = stddev.map((value, cell) => value / Math.sqrt(effective[cell]));
  const marked = bias.map((value, cell) => Math.abs(value) > 2 * standardError[cell]);
  const tested = effective.filter((_, cell) => count[cell] >= 2 && Number.isFinite(bias[cell] + standardError[cell]));
  const losses = product.attributes.quality_control_losses;
  return {
    period: product.periodName,
    grid: product.gridName,
    simulated: product.simulated,
    altitudesM: levels.map((m) => altitude[m]),
    latitudesDeg: lat,
    latitudeEdgesDeg: product.latitudeEdgesDeg,
    count: count.map((n) => n || 0),
    occultation: model.map((value, cell) => value - bias[cell]),
    model,
    bias,
    stddev,
    standardError,
    marked,
    tested: tested.length,
    markedShare: marked.filter(Boolean).length / tested.length,
    chanceShare: tested.reduce((sum, n) => sum + chanceOfMark(Math.max(2, Math.round(n))), 0) / tested.length,
    ...(typeof losses === "string" && { qualityControlLosses: losses }),
  };
}

function patchesOf({ marked, bias, latitudesDeg: { length: bands } }: Section): number[][] {
  const free = new Set([...marked.keys()].filter((cell) => marked[cell]));
  const patches: number[][] = [];
  for (const seed of free) {
    const patch = [seed];
    free.delete(seed);
    for (const cell of patch) {
      const beside = [cell - 1, cell + 1].filter((other) => Math.floor(other / bands) === Math.floor(cell / bands));
      for (const other of [cell - bands, cell + bands, ...beside]) {
        if (bias[other] * bias[seed] > 0 && free.delete(other)) patch.push(other);
      }
    }
    patches.push(patch);
  }
  return patches;
}

/** The largest first, by the bias summed over their cells. By its peak alone, a stray cell of few profiles would win. */
export function featuresOf(section: Section, all: readonly Section[]): Feature[] {
  const { period, grid, bias, altitudesM, latitudesDeg, latitudeEdgesDeg } = section;
  const bandOf = (cell: number): number => cell % latitudesDeg.length;
  const altitudeOf = (cell: number): number => altitudesM[Math.floor(cell / latitudesDeg.length)];
  const alike = all.filter((other) => other.grid === grid && other.altitudesM.join() === altitudesM.join());
  const features = patchesOf(section).map((cells): Feature => {
    const peak = cells.reduce((best, cell) => (Math.abs(bias[cell]) > Math.abs(bias[best]) ? cell : best));
    const [bands, altitudes] = [bandOf, altitudeOf].map((of) => [...new Set(cells.map(of))]);
    return {
      period,
      grid,
      simulated: section.simulated,
      kind: bias[peak] < 0 ? "cold" : "warm",
      cells: cells.length,
      southDeg: latitudeEdgesDeg[Math.min(...bands)],
      northDeg: latitudeEdgesDeg[Math.max(...bands) + 1],
      bottomM: Math.min(...altitudes),
      topM: Math.max(...altitudes),
      meanK: cells.reduce((sum, cell) => sum + bias[cell], 0) / cells.length,
      peak: {
        biasK: bias[peak],
        standardErrorK: section.standardError[peak],
        latitudeDeg: latitudesDeg[bandOf(peak)],
        altitudeM: altitudeOf(peak),
      },
      periodsMarked: alike.filter((other) => other.marked[peak] && other.bias[peak] * bias[peak] > 0).length,
    };
  });
  return features.sort((a, b) => Math.abs(b.meanK) * b.cells - Math.abs(a.meanK) * a.cells);
}
