// Reads one side of a validation, and leaves out what `build` would.

import { join } from "node:path";
import { periodHolding } from "../../base/period.js";
import { DAY_MS, isoDate, type TimeSpan } from "../../base/time.js";
import { grouped } from "../../base/words.js";
import { addReading, emptyReading, type Reading } from "../../io/profiles/read-files.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { type Census, joinCensuses } from "../../science/climatology/census.js";
import type { CheckedDekad } from "../../science/climatology/checked-profiles.js";
import { dekadsHolding } from "../../science/climatology/dekads.js";
import { addLeftOut, impossibleValuesWarning, noneLeftOut, reasonsGiven } from "../../science/climatology/reasons.js";
import { QUANTITIES } from "../../science/physics/quantities.js";
import { addCentres, centreWarnings, countCentres } from "../../science/profiles/centres.js";
import { unmatchedNames, type Wanted } from "../../science/profiles/wanted.js";
import { workingLevelsM } from "../../science/validation/compared.js";
import type { Tally } from "../../science/validation/validation.js";
import { checkProfiles } from "../shared/check-profiles.js";
import type { SizedFile } from "../shared/inputs.js";
import { type Stored, withStore } from "../shared/level-store.js";
import type { LevelledBatch } from "../shared/level-writer.js";
import { readInBatches } from "../shared/read-profiles.js";
import { inStretches } from "../shared/read-stretches.js";
import { membersOf } from "./members.js";
import type { ValidateOptions, ValidateSettings } from "./settings.js";
import { READ } from "./threads.js";

export interface Context {
  options: ValidateOptions;
  settings: ValidateSettings;
  pool: Pool;
  /** A folder. */
  scratch: string;
}

export interface Side {
  stored: Stored;
  /** Those in which a profile passed, in order. */
  dekads: CheckedDekad[];
  tally: Tally;
  simulated: boolean;
  /** Without its items. */
  reading: Reading<never>;
  /** Of all that were read, in words. */
  dates: string;
}

interface SideRequest {
  files: SizedFile[];
  span: TimeSpan;
  others: boolean;
}

async function levelSide(
  { files, span, others }: SideRequest,
  wanted: Wanted,
  { options, settings, pool, scratch }: Context,
): Promise<Pick<Side, "stored" | "reading"> & { census: Census }> {
  const { smoothing, externalQc } = settings;
  const { readMemberBatch } = pool.module(READ);
  const stage = others ? "Reading the other profiles" : "Reading profiles";
  const hooks: ValidateOptions = { ...options, onProgress: (progress) => options.onProgress?.({ ...progress, stage }) };
  let started = 0;
  const batches = readInBatches(
    files,
    pool,
    hooks,
    inStretches((batch) => {
      const path = join(scratch, `${others ? "others" : "levels"}-${started++}`);
      return readMemberBatch({
        files: batch,
        span,
        others,
        wanted,
        smoothing,
        externalQc,
        scratch: { path, out: options.out },
      });
    }),
  );
  const reading = emptyReading<LevelledBatch>();
  for await (const batch of batches) addReading(reading, batch);
  return {
    stored: {
      runs: reading.items.flatMap(({ runs }) => runs),
      width: QUANTITIES.length * workingLevelsM(smoothing).length,
    },
    reading: { ...reading, items: [] },
    census: joinCensuses(reading.items.map(({ census }) => census)),
  };
}

/** Of those that passed. */
function originsOf(dekads: CheckedDekad[], stored: Stored): Pick<Side, "simulated"> & Pick<Tally, "centres"> {
  const found = { centres: {}, simulated: false };
  withStore(stored, (store) => {
    for (const day of dekads.flatMap(({ days }) => days)) {
      const members = membersOf(day, store);
      found.centres = addCentres(found.centres, countCentres(members.filter(({ sounding }) => !sounding)));
      found.simulated ||= members.some(({ simulated }) => simulated);
    }
  });
  return found;
}

export async function readSide(request: SideRequest, context: Context): Promise<Side> {
  const { options, settings, pool } = context;
  const { others } = request;
  const [wanted, period] = others ? [settings.wantedOthers] : [settings.wanted, settings.period];
  const { stored, reading, census } = await levelSide(request, wanted, context);
  const days = stored.runs.map(({ day }) => day).filter((day) => !period || periodHolding(period, day * DAY_MS));
  const checked = await checkProfiles(dekadsHolding(days), stored, wanted, pool);

  const leftOut = noneLeftOut();
  for (const some of [census.undated, ...checked.map(({ findings }) => findings.leftOut)]) addLeftOut(leftOut, some);
  const dekads = checked.filter(({ places }) => places.timeMs.length > 0);
  const usable = dekads.reduce((sum, { places }) => sum + places.timeMs.length, 0);
  leftOut.outside_period = Object.values(leftOut).reduce((rest, count) => rest - count, census.profiles - usable);
  const { centres, simulated } = originsOf(dekads, stored);
  const outranked = checked.reduce((sum, { findings }) => addCentres(sum, findings.outranked), {});
  const impossible = checked.reduce((sum, { findings }) => sum + findings.impossibleValues, 0);
  const [whose, flag] = others ? ["the other profiles", "--against-centre"] : ["the profiles", "--centre"];
  for (const warning of [
    ...unmatchedNames(wanted, census).map((sentences) => sentences.replace("--centre", flag)),
    ...centreWarnings(centres, outranked, whose, flag),
    ...impossibleValuesWarning(impossible, whose),
  ])
    options.onWarning?.(warning);
  const { filesRead, unreadable, passedOver } = reading;
  const dates = [...census.days.slice(0, 1), ...census.days.slice(-1)].map((day) => isoDate(day * DAY_MS));
  return {
    stored,
    dekads,
    tally: {
      read: census.profiles,
      usable,
      leftOut,
      centres,
      filesRead,
      filesUnreadable: unreadable.length,
      filesPassedOver: passedOver.length,
    },
    simulated,
    reading,
    dates: dates.length > 0 ? `run from ${dates.join(" to ")}` : "have no dates",
  };
}

/** From the first to the last that passed, of a side that has any. */
export function timesOf({ dekads }: Side): [firstMs: number, lastMs: number] {
  const { timeMs } = dekads[dekads.length - 1].places;
  return [dekads[0].places.timeMs[0], timeMs[timeMs.length - 1]];
}

/** Such as "3 flagged as bad by the provider; 1 outside the period". */
export function whyLeftOut({ leftOut }: Tally): string {
  return reasonsGiven(leftOut)
    .map(([count, words]) => `${grouped(count)} ${words}`)
    .join("; ");
}
