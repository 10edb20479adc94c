// What `inspect` says of the files of other instruments, which only `validate` reads.

import { counted } from "../../base/words.js";
import { type InputFile, readEachFile } from "../../io/profiles/read-files.js";
import { NotProfiles } from "../../io/profiles/recognise.js";
import { openSoundings } from "../../io/soundings/open-soundings.js";
import { comparableAir } from "../../science/validation/like-with-like.js";
import type { Sounding } from "../../science/validation/sounding.js";
import { levelsOf } from "../../science/validation/sounding-levels.js";
import { datesOf, rangeOf } from "./inspect-profiles.js";
import type { Inspection } from "./inspection.js";

interface Outline extends Pick<Sounding, "timeMs" | "latitudeDeg" | "longitudeDeg" | "rejected" | "simulated"> {
  impossibleValues: number;
  humid: boolean;
  levels: number;
  endsM: number[];
  quantities: string[];
}

function outline(sounding: Sounding): Outline {
  const { timeMs, latitudeDeg, longitudeDeg, rejected, simulated } = sounding;
  const { levels, onPressure, impossibleValues } = levelsOf(sounding);
  const { humid, dryTemperatureK, refractivity, temperatureK } = comparableAir(sounding);
  const columns = Object.entries({ dry_temperature: dryTemperatureK, refractivity, temperature: temperatureK });
  return {
    ...{ timeMs, latitudeDeg, longitudeDeg, rejected, simulated, impossibleValues, humid },
    levels: levels.length,
    endsM: onPressure || levels.length === 0 ? [] : [levels[0].heightM, levels[levels.length - 1].heightM],
    quantities: columns.filter(([, values]) => values.some(Number.isFinite)).map(([name]) => name),
  };
}

/** `undefined` if the file or archive holds nothing of another instrument. */
export async function describeSoundings(input: InputFile): Promise<Omit<Inspection, "file"> | undefined> {
  const { items, formats, filesRead, unreadable } = await readEachFile({ ...input, named: false }, async (source) => {
    const file = await openSoundings(source);
    if (!file) throw new NotProfiles();
    return { ...file, items: Array.from(file.soundings, outline) };
  });
  const problems = unreadable.map(({ file, cause }) => `${file === input.path ? "" : `${file}: `}${cause}.`);
  if (filesRead === 0) return problems.length > 0 ? { kind: "unreadable", problems } : undefined;
  const note = (count: number, noun: string, words: string): void => {
    if (count > 0) problems.push(`${counted(count, noun)} ${words}.`);
  };
  const unplaced = items.filter(({ timeMs, latitudeDeg, longitudeDeg }) =>
    Number.isNaN(timeMs + latitudeDeg + longitudeDeg),
  );
  note(unplaced.length, "profile", "without a valid time or position");
  note(
    items.filter(({ humid }) => !humid).length,
    "profile",
    "without usable humidity, so not comparable in moist air",
  );
  note(
    items.reduce((sum, { impossibleValues }) => sum + impossibleValues, 0),
    "physically impossible value",
    "would be dropped",
  );
  return {
    kind: "profiles",
    format: `${Object.keys(formats).join("; ")} (for validate --against)`,
    simulated: items.some(({ simulated }) => simulated),
    variables: [...new Set(Object.values(formats).flat())],
    quantities: [...new Set(items.flatMap(({ quantities }) => quantities))],
    ...datesOf(items.map(({ timeMs }) => timeMs)),
    profiles: items.length,
    flagged: items.filter(({ rejected }) => rejected).length,
    levels: rangeOf(items.map(({ levels }) => levels))?.[1],
    levelRange: rangeOf(items.flatMap(({ endsM }) => endsM).map(Math.round)),
    latitudeRange: rangeOf(items.map(({ latitudeDeg }) => latitudeDeg)),
    longitudeRange: rangeOf(items.map(({ longitudeDeg }) => longitudeDeg)),
    problems,
  };
}
