// Statistics of difference profiles (Gobiet 2005, section 6.1.1).
import { Moments } from "../climatology/moments.js";

export type Band = "global" | "low" | "mid" | "high";
const BANDS: readonly Band[] = ["global", "low", "mid", "high"];

export type ComparedName = "dry_temperature" | "refractivity" | "temperature";

/** Wherever they share an array, they follow each other in this order. */
export const COMPARED: readonly { name: ComparedName; label: string; relative: boolean }[] = [
  { name: "dry_temperature", label: "dry temperature", relative: false },
  { name: "refractivity", label: "refractivity", relative: true },
  { name: "temperature", label: "physical temperature", relative: false },
];

/** By level, of the profiles less what they are compared with. What too few pairs leave undefined is NaN. */
export interface DifferenceProfile {
  quantity: ComparedName;
  band: Band;
  units: "K" | "%";
  count: number[];
  bias: number[];
  stddev: number[];
}

/** A band holds its southern edge, as those of the grids do. */
export function bandOf(latitudeDeg: number): Band {
  if (latitudeDeg >= -30 && latitudeDeg < 30) return "low";
  return latitudeDeg >= -60 && latitudeDeg < 60 ? "mid" : "high";
}

export class Differences {
  readonly pairs: Record<Band, number> = { global: 0, low: 0, mid: 0, high: 0 };
  private readonly width: number;
  private readonly differences: Moments;
  private readonly references: Moments;
  private readonly difference: Float64Array;
  private readonly reference: Float64Array;

  constructor(private readonly levels: number) {
    this.width = COMPARED.length * levels;
    this.differences = new Moments(BANDS.length * this.width);
    this.references = new Moments(BANDS.length * this.width);
    this.difference = new Float64Array(this.width);
    this.reference = new Float64Array(this.width);
  }

  /** Each is `COMPARED` on every level. A pair that shares no value does not count, and gives `false`. */
  add(latitudeDeg: number, ours: Float64Array, theirs: Float64Array): boolean {
    const { difference, reference, width } = this;
    let shared = false;
    for (let i = 0; i < width; i++) {
      difference[i] = ours[i] - theirs[i];
      reference[i] = Number.isNaN(difference[i]) ? Number.NaN : theirs[i];
      shared ||= !Number.isNaN(difference[i]);
    }
    if (!shared) return false;
    for (const band of ["global", bandOf(latitudeDeg)] as const) {
      this.differences.add(BANDS.indexOf(band) * width, difference);
      this.references.add(BANDS.indexOf(band) * width, reference);
      this.pairs[band]++;
    }
    return true;
  }

  /** Percentages are of the mean of the references. Physical temperature is there only if any pair had it. */
  profiles(minCount: number): DifferenceProfile[] {
    const { count } = this.differences;
    const [bias, stddev] = [this.differences.mean(minCount), this.differences.standardDeviation(minCount)];
    const reference = this.references.mean(1);
    return COMPARED.flatMap(({ name, relative }, q) => {
      const bands = BANDS.map((band, b): DifferenceProfile => {
        const cells = Array.from({ length: this.levels }, (_, m) => b * this.width + q * this.levels + m);
        const scaled = (values: Float64Array): number[] =>
          cells.map((cell) => (relative ? (100 * values[cell]) / reference[cell] : values[cell]));
        const units = relative ? "%" : "K";
        return {
          quantity: name,
          band,
          units,
          count: cells.map((i) => count[i]),
          bias: scaled(bias),
          stddev: scaled(stddev),
        };
      });
      return name === "temperature" && !bands[0].count.some(Boolean) ? [] : bands;
    });
  }
}
