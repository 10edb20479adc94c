// What the threads do for `retrieve`.

import { blame } from "../../base/errors.js";
import { isWornOut } from "../../base/wear.js";
import { fileSource } from "../../io/containers/bytes.js";
import { readEvents } from "../../io/phase/read-events.js";
import { addReading, emptyReading, type InputFile, readEachFile } from "../../io/profiles/read-files.js";
import { CONTROL_LEVELS_M, externalControl } from "../../science/climatology/quality-control.js";
import { valueAtLevel } from "../../science/physics/interpolation.js";
import { QUANTITIES } from "../../science/physics/quantities.js";
import { cleanProfile, type Profile } from "../../science/profiles/profile.js";
import type { Library } from "../../science/retrieval/background/library.js";
import { type BackgroundTable, libraryFrom } from "../../science/retrieval/background/table.js";
import type { Observation } from "../../science/retrieval/bending/observe.js";
import type { BendingEvent, PhaseEvent } from "../../science/retrieval/event.js";
import type { Mission } from "../../science/retrieval/missions.js";
import { type ModelColumn, withMoistAir } from "../../science/retrieval/moist.js";
import { invert, observe, type RetrievalSettings, retrieveProfile } from "../../science/retrieval/retrieve.js";
import type { IonosphericCorrection, MoistMethod, Scheme } from "../../science/retrieval/schemes.js";
import type { Batch } from "../shared/read-batch.js";

/** Everything that decides a result, besides the files. A thread serves one plan in its life. */
export interface Plan {
  scheme: Scheme;
  mission?: Mission;
  ionosphere: IonosphericCorrection;
  moist: MoistMethod;
  strictQc: boolean;
  table?: BackgroundTable;
}

export interface Paired {
  observation: Observation;
  column: ModelColumn & { dryTemperatureK: Float32Array };
}

let library: Library | undefined;

function settingsOf({ scheme, mission, ionosphere, strictQc, table }: Plan): RetrievalSettings {
  library ??= table && libraryFrom(table);
  return { scheme, mission, ionosphere, strict: strictQc, library };
}

async function eventsOf<T>(files: InputFile[], convert: (event: PhaseEvent | BendingEvent) => T): Promise<Batch<T>> {
  const reading = emptyReading<T>();
  for (const [index, file] of files.entries()) {
    if (index > 0 && isWornOut()) return { reading, rest: files.slice(index) };
    addReading(reading, await readEachFile(file, (source, member) => readEvents(source, member, convert)));
  }
  return { reading, rest: [] };
}

export async function readBackgroundFile(path: string): Promise<BackgroundTable> {
  const { readBackground } = await import("../../io/backgrounds/background-file.js");
  try {
    const source = fileSource(path);
    return await readBackground(source, path).finally(() => source.close());
  } catch (error) {
    throw blame(path, error);
  }
}

export function retrieveFiles({ files, plan }: { files: InputFile[]; plan: Plan }): Promise<Batch<Profile>> {
  return eventsOf(files, (event) => retrieveProfile(event, settingsOf(plan)));
}

/** With a reference the chain pauses here, as only now is it known where to sample it. */
export function observeFiles({ files, plan }: { files: InputFile[]; plan: Plan }): Promise<Batch<Observation>> {
  return eventsOf(files, (event) => observe(event, settingsOf(plan)));
}

function onControlLevels(altitudeM: Float32Array, values: Float32Array[]): Float64Array {
  return Float64Array.from(
    QUANTITIES.flatMap(({ logarithmic }, index) =>
      CONTROL_LEVELS_M.map((levelM) => valueAtLevel(altitudeM, values[index], levelM, logarithmic)),
    ),
  );
}

export function invertPaired({ pairs, plan }: { pairs: Paired[]; plan: Plan }): Profile[] {
  const control = externalControl(CONTROL_LEVELS_M);
  return pairs.map(({ observation, column }) => {
    const background = plan.scheme === "igam-ecmwf" ? column : undefined;
    const dry = invert(observation, { ...settingsOf(plan), background });
    // An event that gave no profile has its reason already.
    if (dry.altitudeM.length === 0) return dry;
    const model = onControlLevels(column.altitudeM, [
      column.dryTemperatureK,
      column.refractivity,
      column.dryPressureHPa,
    ]);
    const qualityFlag = dry.qualityFlag + control(onControlLevels(dry.altitudeM, dry.values), model);
    return cleanProfile({ ...withMoistAir(dry, column, plan.moist), qualityFlag }, dry.altitudeM, dry.values);
  });
}
