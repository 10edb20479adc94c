// Occultations against a model: co-located, and controlled as in `build`.

import { basename } from "node:path";
import { ChampclimError, fileError } from "../../base/errors.js";
import { someOf } from "../../base/words.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import { heavyLosses, isVerdict, lossWarning } from "../../science/climatology/control-losses.js";
import { externalControl, externalReason, skillOf } from "../../science/climatology/quality-control.js";
import { comparedValues, REPORTED_LEVELS_M, workingLevelsM } from "../../science/validation/compared.js";
import { kernelWidthM, OCCULTATION_RESOLUTION_M } from "../../science/validation/smoothing.js";
import { Differences } from "../../science/validation/statistics.js";
import type { Validation } from "../../science/validation/validation.js";
import { sampleReference } from "../shared/sample-reference.js";
import { type Context, type Side, whyLeftOut } from "./select.js";
import type { ValidateSettings } from "./settings.js";
import type { Pair } from "./tables.js";

/** The model's samples for this many profiles take about 100 MB. */
const PROFILES_AT_ONCE = 50_000;
const BAND_EDGES_DEG = Array.from({ length: 19 }, (_, i) => 10 * i - 90);

export interface Comparison
  extends Pick<Validation, "match" | "against" | "pairing" | "simulated" | "others" | "notes"> {
  differences: Differences;
  /** Those that share a value, in time order. */
  pairs: Pair[];
}

export function checkModelSettings({ match, smoothing }: ValidateSettings): void {
  if (match) {
    const message =
      "--against is a model, which is sampled at each profile. Leave out --match, --max-distance and --max-time.";
    throw new ChampclimError("usage", message);
  }
  if (smoothing && !smoothing.resolutionM)
    throw new ChampclimError(
      "usage",
      "A model's files do not state its vertical resolution. Give it with --resolution.",
    );
}

export async function compareWithModel(ours: Side, catalogue: Catalogue, context: Context): Promise<Comparison> {
  const { options, settings, pool, store } = context;
  const levelsM = workingLevelsM(settings.smoothing);
  const control = externalControl(levelsM, skillOf(catalogue));
  const resolutionM = settings.smoothing?.resolutionM ?? OCCULTATION_RESOLUTION_M;
  const ourWidthM = kernelWidthM(OCCULTATION_RESOLUTION_M, resolutionM);
  const modelWidthM = kernelWidthM(resolutionM, OCCULTATION_RESOLUTION_M);
  const differences = new Differences(REPORTED_LEVELS_M.length);
  const pairs: Pair[] = [];
  const rejectedDeg: number[] = [];

  for (let first = 0; first < ours.members.length; first += PROFILES_AT_ONCE) {
    const members = ours.members.slice(first, first + PROFILES_AT_ONCE);
    const [timeMs, latitudeDeg, longitudeDeg] = (["timeMs", "latitudeDeg", "longitudeDeg"] as const).map((name) =>
      Float64Array.from(members, (member) => member[name]),
    );
    const places = { timeMs, latitudeDeg, longitudeDeg };
    const samples = await sampleReference(catalogue, places, levelsM, pool, { onProgress: options.onProgress });
    for (const [row, member] of members.entries()) {
      const values = samples.dry(row);
      const own = store.valuesOf(member);
      const reason = externalReason(control(own.values, values, member.latitudeDeg), settings.externalQc);
      if (reason) {
        ours.tally.leftOut[reason]++;
        ours.tally.usable--;
        if (isVerdict(reason)) rejectedDeg.push(member.latitudeDeg);
      } else if (
        differences.add(member.latitudeDeg, comparedValues(own, ourWidthM), comparedValues({ values }, modelWidthM))
      ) {
        pairs.push({ ours: member });
      }
    }
  }
  if (pairs.length === 0) {
    throw fileError(
      options.against,
      `no profile could be compared with this model (${whyLeftOut(ours.tally) || "no level in common"}). ` +
        `Its dates are ${catalogue.timeline.describe()}, and the profiles ${ours.dates}`,
    );
  }
  const losses = heavyLosses(
    BAND_EDGES_DEG,
    pairs.map(({ ours }) => ours.latitudeDeg),
    rejectedDeg,
  );
  const lost = losses.length > 0 ? [lossWarning(losses, "the profiles")] : [];
  for (const warning of lost) options.onWarning?.(warning);
  const dry =
    "The model has no humidity, so its dry temperature is too warm, and its refractivity too low, in moist air.";
  return {
    match: "model",
    against: "the model",
    pairing: `${someOf(catalogue.files.map((path) => basename(path)))} at each profile's time and place, ${settings.externalQc ? "after" : "without"} external quality control`,
    simulated: catalogue.simulated,
    notes: [
      ...lost,
      ...(catalogue.hasHumidity ? [] : [dry]),
      ...(settings.smoothing ? [smoothingNote([resolutionM])] : []),
    ],
    differences,
    pairs,
  };
}

/** For the resolutions of the other data. */
export function smoothingNote(resolutionsM: Iterable<number>): string {
  const km = [...new Set([...resolutionsM].map((m) => Math.round(Math.max(m, OCCULTATION_RESOLUTION_M) / 100) / 10))];
  const range = km.length > 1 ? `${Math.min(...km)} to ${Math.max(...km)}` : km[0];
  return `The finer profile of each pair is smoothed to a resolution of ${range} km, taking that of an occultation as ${OCCULTATION_RESOLUTION_M / 1000} km.`;
}
