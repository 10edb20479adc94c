// Which dekads and files each part of a build takes.

import { fileError } from "../../../base/errors.js";
import { asList } from "../../../base/options.js";
import { addReading, emptyReading } from "../../../io/profiles/read-files.js";
import type { Catalogue } from "../../../io/reference/catalogue.js";
import { choiceOf } from "../../../io/reference/choice.js";
import type { Census } from "../../../science/climatology/census.js";
import { type Dekad, daysOf, dekadsOf } from "../../../science/climatology/dekads.js";
import type { SizedFile } from "../../shared/inputs.js";
import { fieldStamper, fingerprint, stampOf, stepsNear } from "../../shared/part-identity.js";
import { noProfiles } from "../../shared/read-profiles.js";
import { type BuildInputs, inputsOf, type PlannedPeriod, planPeriods } from "../inputs.js";
import type { FileCensus } from "../level-batch.js";
import type { BuildContext } from "../reading.js";
import { storedSettings } from "../settings.js";

export interface PlannedPart {
  dekads: { dekad: Dekad; planned: PlannedPeriod }[];
  files: SizedFile[];
  /** How many profiles those files held when they were dated. */
  profiles: number;
  fingerprint: string;
}

export interface PartPlan {
  inputs: BuildInputs;
  parts: PlannedPart[];
}

/** Makes the function that describes all that a dekad takes from the reference, edges included. */
function referenceStamper(catalogue: Catalogue, { options }: BuildContext): (dekad: Dekad) => unknown {
  const { timeline, mesh, pressuresHPa } = catalogue;
  const stampField = fieldStamper();
  const shared = fingerprint(mesh, pressuresHPa, timeline.stepMs, choiceOf(options));
  return ({ startMs, endMs }) => [
    shared,
    stepsNear(catalogue, startMs, endMs).map(({ timeMs, bounds, sources }) => [
      timeMs,
      bounds,
      Object.values(sources)
        .flat()
        .map(({ field }) => stampField(field)),
    ]),
  ];
}

/** Dekads are dealt out in turn by their place in the calendar, so a longer record leaves the earlier ones where they were. */
export function planParts(
  count: number,
  files: SizedFile[],
  censuses: FileCensus[],
  catalogue: Catalogue | undefined,
  context: BuildContext,
): PartPlan {
  const { options, settings } = context;
  const reading = emptyReading<Census>();
  for (const one of censuses) addReading(reading, { ...one, formats: {} });
  const [unreadable] = reading.unreadable;
  if (options.strict && unreadable) throw fileError(unreadable.file, unreadable.cause);
  const inputs = inputsOf(asList(options.profiles), reading, catalogue, context.local.sources);
  if (inputs.census.profiles === 0) throw noProfiles(reading, options);

  const parts = Array.from(
    { length: count },
    (): PlannedPart => ({ dekads: [], files: [], profiles: 0, fingerprint: "" }),
  );
  const partOfDay = new Map<number, PlannedPart>();
  const first = typeof settings.period === "string" ? 0 : dekadsOf(settings.period)[0].number;
  for (const planned of planPeriods(settings, inputs)) {
    for (const dekad of planned.dekads) {
      const part = parts[(dekad.number - first) % count];
      part.dekads.push({ dekad, planned });
      for (const day of daysOf(dekad)) partOfDay.set(day, part);
    }
  }
  for (const [index, { items }] of censuses.entries()) {
    for (const part of new Set(items[0].nearDays.flatMap((day) => partOfDay.get(day) ?? []))) {
      part.files.push(files[index]);
      part.profiles += items[0].profiles;
    }
  }
  const stampDekad = catalogue && referenceStamper(catalogue, context);
  const shared = fingerprint(storedSettings(settings), count, catalogue !== undefined);
  for (const part of parts) {
    const dekads = part.dekads.map(({ dekad, planned }) => [dekad, planned.work, stampDekad?.(dekad)]);
    part.fingerprint = fingerprint(shared, dekads, part.files.map(stampOf), part.profiles);
  }
  return { inputs, parts };
}
