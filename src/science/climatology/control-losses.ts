// Quality control is meant to take a few outliers. Where it takes many, it takes real air too, and biases the mean.
import { grouped, someOf } from "../../base/words.js";
import { lowerBound } from "../physics/interpolation.js";
import type { Reason } from "./reasons.js";

const USUAL_SHARE = 0.1;

export interface BandLoss {
  south_deg: number;
  north_deg: number;
  left_out: number;
  /** Those left out and those kept. */
  tested: number;
}

/** Flag 40 is no verdict: it says that there was no reference. */
export function isVerdict(reason: Reason | undefined): boolean {
  return reason?.startsWith("external_qc_") === true && reason !== "external_qc_40";
}

/** The bands that lost more than a tenth, from the latitudes of the profiles that were kept and rejected. */
export function heavyLosses(
  edgesDeg: readonly number[],
  keptDeg: Iterable<number>,
  rejectedDeg: Iterable<number>,
): BandLoss[] {
  const byBand = (latitudesDeg: Iterable<number>): number[] => {
    const counts = edgesDeg.slice(1).map(() => 0);
    for (const latitudeDeg of latitudesDeg) {
      const next = lowerBound(edgesDeg, latitudeDeg);
      const band = edgesDeg[next] === latitudeDeg && latitudeDeg < 90 ? next : next - 1;
      if (band >= 0 && band < counts.length) counts[band]++;
    }
    return counts;
  };
  const kept = byBand(keptDeg);
  return byBand(rejectedDeg)
    .map((count, band) => ({
      south_deg: edgesDeg[band],
      north_deg: edgesDeg[band + 1],
      left_out: count,
      tested: count + kept[band],
    }))
    .filter(({ left_out, tested }) => left_out > USUAL_SHARE * tested);
}

export function describeLosses(losses: readonly BandLoss[], shown = losses.length): string {
  const latitude = (degrees: number): string =>
    `${Number(Math.abs(degrees).toFixed(2))}°${degrees < 0 ? " S" : degrees > 0 ? " N" : ""}`;
  return someOf(
    losses.map(
      ({ south_deg, north_deg, left_out, tested }) =>
        `${grouped(left_out)} of ${grouped(tested)} from ${latitude(south_deg)} to ${latitude(north_deg)}`,
    ),
    shown,
  );
}

export function lossWarning(losses: readonly BandLoss[], of: string): string {
  return (
    `Quality control left out more than a tenth of ${of} in some bands: ${describeLosses(losses, 4)}. ` +
    "If the reference is at fault there, the means are biased towards it. Compare with --no-external-qc."
  );
}
