// What the threads do for `retrieve`.

import { blame } from "../../base/errors.js";
import { fileSource } from "../../io/containers/bytes.js";
import { readEvents } from "../../io/phase/read-events.js";
import { type InputFile, readEachFile } from "../../io/profiles/read-files.js";
import { CONTROL_LEVELS_M, externalControl, type ReferenceSkill } from "../../science/climatology/quality-control.js";
import { valueAtLevel } from "../../science/physics/interpolation.js";
import { QUANTITIES } from "../../science/physics/quantities.js";
import { cleanProfile, type Profile } from "../../science/profiles/profile.js";
import type { Library } from "../../science/retrieval/background/library.js";
import { type BackgroundTable, libraryFrom } from "../../science/retrieval/background/table.js";
import type { Observation } from "../../science/retrieval/bending/observe.js";
import type { BendingEvent, Optics, PhaseEvent, TransmitterFrame } from "../../science/retrieval/event.js";
import type { Mission } from "../../science/retrieval/missions.js";
import { type ModelColumn, withMoistAir } from "../../science/retrieval/moist.js";
import { invert, observe, type RetrievalSettings } from "../../science/retrieval/retrieve.js";
import type { IonosphericCorrection, MoistMethod, Scheme } from "../../science/retrieval/schemes.js";
import { type Batch, readUntilWornOut } from "../shared/read-batch.js";

/** Everything that decides a result, besides the files. A thread serves one plan in its life. */
export interface Plan {
  scheme: Scheme;
  mission?: Mission;
  ionosphere: IonosphericCorrection;
  optics?: Optics;
  transmitterFrame?: TransmitterFrame;
  moist: MoistMethod;
  strictQc: boolean;
  table?: BackgroundTable;
}

export interface Paired {
  observation: Observation;
  column: ModelColumn & { dryTemperatureK: Float32Array };
}

/** What was made of one event, and what the user should be told about it. */
export interface Cautioned<T> extends Pick<Observation, "id" | "cautions"> {
  made: T;
}

let library: Library | undefined;

function settingsOf({ scheme, mission, ionosphere, optics, strictQc, table }: Plan): RetrievalSettings {
  library ??= table && libraryFrom(table);
  return { scheme, mission, ionosphere, optics, strict: strictQc, library };
}

function eventsOf<T>(
  files: InputFile[],
  plan: Plan,
  make: (observation: Observation) => T,
): Promise<Batch<Cautioned<T>>> {
  const convert = (event: PhaseEvent | BendingEvent): Cautioned<T> => {
    const observation = observe(event, settingsOf(plan));
    return { id: observation.id, cautions: observation.cautions, made: make(observation) };
  };
  return readUntilWornOut(files, (file) =>
    readEachFile(file, (source, member) => readEvents(source, member, convert, plan)),
  );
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

export function retrieveFiles({ files, plan }: { files: InputFile[]; plan: Plan }): Promise<Batch<Cautioned<Profile>>> {
  return eventsOf(files, plan, (observation) => invert(observation, settingsOf(plan)));
}

/** With a reference the chain pauses here, as only now is it known where to sample it. */
export function observeFiles({
  files,
  plan,
}: {
  files: InputFile[];
  plan: Plan;
}): Promise<Batch<Cautioned<Observation>>> {
  return eventsOf(files, plan, (observation) => observation);
}

function onControlLevels(altitudeM: Float32Array, values: Float32Array[]): Float64Array {
  return Float64Array.from(
    QUANTITIES.flatMap(({ logarithmic }, index) =>
      CONTROL_LEVELS_M.map((levelM) => valueAtLevel(altitudeM, values[index], levelM, logarithmic)),
    ),
  );
}

export function invertPaired({
  pairs,
  plan,
  skill,
}: {
  pairs: Paired[];
  plan: Plan;
  skill: ReferenceSkill;
}): Profile[] {
  const control = externalControl(CONTROL_LEVELS_M, skill);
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
    const qualityFlag = dry.qualityFlag + control(onControlLevels(dry.altitudeM, dry.values), model, dry.latitudeDeg);
    return cleanProfile({ ...withMoistAir(dry, column, plan.moist), qualityFlag }, dry.altitudeM, dry.values);
  });
}
