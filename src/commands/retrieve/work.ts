// What the threads do for `retrieve`.

import { blame } from "../../base/errors.js";
import { fileSource } from "../../io/containers/bytes.js";
import { readEvents } from "../../io/phase/read-events.js";
import type { PhaseChoices } from "../../io/phase/reader.js";
import { type InputFile, readEachFile } from "../../io/profiles/read-files.js";
import type { ReferenceSkill } from "../../science/climatology/quality-control.js";
import type { Profile } from "../../science/profiles/profile.js";
import { invertAgainstReference, type Paired } from "../../science/retrieval/against-reference.js";
import type { Library } from "../../science/retrieval/background/library.js";
import { type BackgroundTable, libraryFrom } from "../../science/retrieval/background/table.js";
import type { Observation } from "../../science/retrieval/bending/observe.js";
import type { BendingEvent, PhaseEvent } from "../../science/retrieval/event.js";
import type { Mission } from "../../science/retrieval/missions.js";
import { invert, observe, type RetrievalSettings } from "../../science/retrieval/retrieve.js";
import type { MoistMethod, Parts, Scheme } from "../../science/retrieval/schemes.js";
import { type Batch, readUntilWornOut } from "../shared/read-batch.js";

/** Everything that decides a result, besides the files. A thread serves one plan in its life. */
export interface Plan extends Parts, PhaseChoices {
  scheme: Scheme;
  mission?: Mission;
  moist: MoistMethod;
  strictQc: boolean;
  table?: BackgroundTable;
}

/** What was made of one event, and what the user should be told about it. */
export interface Cautioned<T> extends Pick<Observation, "id" | "cautions"> {
  made: T;
}

let library: Library | undefined;

function settingsOf({ scheme, mission, ionosphere, optics, uncertainty, strictQc, table }: Plan): RetrievalSettings {
  library ??= table && libraryFrom(table);
  return { scheme, mission, ionosphere, optics, uncertainty, strict: strictQc, library };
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

export function retrieveFiles(files: InputFile[], plan: Plan): Promise<Batch<Cautioned<Profile>>> {
  return eventsOf(files, plan, (observation) => invert(observation, settingsOf(plan)));
}

/** With a reference the chain pauses here, as only now is it known where to sample it. */
export function observeFiles(files: InputFile[], plan: Plan): Promise<Batch<Cautioned<Observation>>> {
  return eventsOf(files, plan, (observation) => observation);
}

export function invertPaired(pairs: Paired[], plan: Plan, skill: ReferenceSkill): Profile[] {
  return invertAgainstReference(pairs, settingsOf(plan), plan.moist, skill);
}
