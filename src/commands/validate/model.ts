// Occultations against a model: co-located, and controlled as in `build`.

import { basename } from "node:path";
import { setImmediate } from "node:timers/promises";
import { ChampclimError, fileError } from "../../base/errors.js";
import { someOf } from "../../base/words.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import { joinPlaces } from "../../science/climatology/checked-profiles.js";
import { heavyLosses, isVerdict, lossWarning } from "../../science/climatology/control-losses.js";
import { externalControl, externalReason, skillOf } from "../../science/climatology/quality-control.js";
import { Colocation } from "../../science/colocation/colocate.js";
import { SampleReader } from "../../science/colocation/pseudo-samples.js";
import { layoutOf } from "../../science/grid/layout.js";
import { comparedRow, comparedValues, REPORTED_LEVELS_M, workingLevelsM } from "../../science/validation/compared.js";
import { kernelWidthM, OCCULTATION_RESOLUTION_M } from "../../science/validation/smoothing.js";
import { Differences } from "../../science/validation/statistics.js";
import type { Validation } from "../../science/validation/validation.js";
import { LevelStore } from "../shared/level-store.js";
import { SampleFiles } from "../shared/sample-files.js";
import { pooledReference } from "../shared/sample-reference.js";
import { membersOf, type StoredMember } from "./members.js";
import { type Context, type Side, whyLeftOut } from "./select.js";
import type { ValidateSettings } from "./settings.js";
import type { Pair } from "./tables.js";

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

/** Each profile that passed with its pseudo-sample, in time order. The threads read on in the model meanwhile. */
async function forEachSampled(
  { dekads, stored }: Side,
  catalogue: Catalogue,
  { options, settings, pool, scratch }: Context,
  take: (member: StoredMember, values: Float64Array, sample: Float64Array) => void,
): Promise<void> {
  const files = new SampleFiles({ path: scratch, out: options.out });
  const reference = pooledReference(catalogue, "Reading the reference", pool, options, files);
  const layout = layoutOf(workingLevelsM(settings.smoothing));
  const places = joinPlaces(dekads.map((dekad) => dekad.places));
  const colocation = new Colocation(reference, { spans: [], places, grids: [], layout });
  const store = new LevelStore(stored);
  try {
    for (const day of dekads.flatMap(({ days }) => days).filter(({ indices }) => indices.length > 0)) {
      const sampled = await colocation.nextSamples(day.indices.length);
      const samples = new SampleReader(sampled, layout, store.fetch);
      store.load(day.day);
      for (const member of membersOf(day, store))
        take(member, store.valuesOf(member), samples.next(member.latitudeDeg).row);
      store.close();
      await files.discard(sampled);
      // Lets the threads be given their next tiles.
      await setImmediate();
    }
  } finally {
    store.close();
  }
}

export async function compareWithModel(ours: Side, catalogue: Catalogue, context: Context): Promise<Comparison> {
  const { options, settings } = context;
  const control = externalControl(workingLevelsM(settings.smoothing), skillOf(catalogue));
  const resolutionM = settings.smoothing?.resolutionM ?? OCCULTATION_RESOLUTION_M;
  const ourWidthM = kernelWidthM(OCCULTATION_RESOLUTION_M, resolutionM);
  const modelWidthM = kernelWidthM(resolutionM, OCCULTATION_RESOLUTION_M);
  const differences = new Differences(REPORTED_LEVELS_M.length);
  const [ourRow, modelRow] = [comparedRow(), comparedRow()];
  const pairs: Pair[] = [];
  const rejectedDeg: number[] = [];

  await forEachSampled(ours, catalogue, context, ({ id, timeMs, latitudeDeg, longitudeDeg }, values, sample) => {
    const reason = externalReason(control(values, sample, latitudeDeg), settings.externalQc);
    if (reason) {
      ours.tally.leftOut[reason]++;
      ours.tally.usable--;
      if (isVerdict(reason)) rejectedDeg.push(latitudeDeg);
      return;
    }
    comparedValues({ values }, ourWidthM, ourRow);
    comparedValues({ values: sample }, modelWidthM, modelRow);
    if (differences.add(latitudeDeg, ourRow, modelRow)) pairs.push({ ours: { id, timeMs, latitudeDeg, longitudeDeg } });
  });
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
