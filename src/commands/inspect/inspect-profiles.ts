// What `inspect` says of occultations, whether profiles or excess phase.

import { isoTime } from "../../base/time.js";
import { counted } from "../../base/words.js";
import type { ByteSource } from "../../io/containers/bytes.js";
import { LookAlike, NeedsRetrieval } from "../../io/profiles/format.js";
import {
  type InputFile,
  type PlainReading,
  type Reading,
  readEachFile,
  readPlainProfiles,
} from "../../io/profiles/read-files.js";
import { QUANTITIES } from "../../science/physics/quantities.js";
import { countCentres, countNames } from "../../science/profiles/centres.js";
import { EXTRAS } from "../../science/profiles/details.js";
import { missionOf } from "../../science/profiles/missions.js";
import { isEmpty, isUnplaced, type Occultation, type Profile, receiversOf } from "../../science/profiles/profile.js";
import type { Findings } from "./inspection.js";

const [BENDING, PHASE] = ["bending_angle", "excess_phase"];
const DRY_NAMES: readonly string[] = QUANTITIES.map(({ name }) => name);

export function rangeOf(values: Iterable<number>): [number, number] | undefined {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  return sorted.length > 0 ? [sorted[0], sorted[sorted.length - 1]] : undefined;
}

export function datesOf(timesMs: Iterable<number>): { start?: string; end?: string } {
  const [start, end] = rangeOf(timesMs)?.map(isoTime) ?? [];
  return { start, end };
}

interface Outline extends Occultation {
  levels: number;
  endsM: number[];
  /** The names of what has values. */
  present: string[];
  impossibleValues: number;
}

function outline({ altitudeM, values, extras, bending, diagnostics: _, ...rest }: Profile): Outline {
  const present = [
    ...DRY_NAMES.filter((_, q) => !isEmpty(values[q])),
    ...EXTRAS.filter(({ column }) => extras?.[column]).map(({ variable }) => variable),
    ...(bending ? [BENDING] : []),
  ];
  return { ...rest, levels: altitudeM.length, endsM: [altitudeM[0], altitudeM[altitudeM.length - 1]], present };
}

async function outlinePhase(source: ByteSource, file: InputFile): Promise<PlainReading<Outline>> {
  const { readEvents } = await import("../../io/phase/read-events.js");
  const { observe } = await import("../../science/retrieval/bending/observe.js");
  return readEvents(source, file, (event) => {
    const { angleRad: _, ...occultation } = observe(event);
    return { ...occultation, levels: 0, endsM: [], present: [PHASE], impossibleValues: 0 };
  });
}

/** `reasons` say why files that look like profiles are not. */
export async function outlineProfiles(input: InputFile): Promise<{ reading: Reading<Outline>; reasons: string[] }> {
  const reasons = new Set<string>();
  const reading = await readEachFile({ ...input, named: false, everything: true }, (source, file) =>
    readPlainProfiles(source, file, outline).catch((error: unknown) => {
      if (error instanceof NeedsRetrieval) return outlinePhase(source, file);
      if (error instanceof LookAlike) reasons.add(`I${error.message.slice(1)}.`);
      throw error;
    }),
  );
  return { reading, reasons: [...reasons] };
}

function problemsOf({ items, unreadable }: Reading<Outline>): string[] {
  const problems = unreadable.map(({ file, cause }) => `${file}: ${cause}.`);
  const note = (applies: (item: Outline) => boolean, noun: string, words: string): void => {
    const count = items.filter(applies).length;
    if (count > 0) problems.push(`${counted(count, noun)} ${words}.`);
  };
  const retrieve = "which build cannot use. Run champclim retrieve first";
  const bendingOnly = "To grid anything else, run champclim retrieve first";
  const isBare = ({ present, qualityFlag }: Outline): boolean => qualityFlag === 0 && !DRY_NAMES.includes(present[0]);
  note(({ present }) => present[0] === PHASE, "occultation", `as excess phase, ${retrieve}`);
  note((item) => isBare(item) && item.present.includes(BENDING), "profile", `with only bending angles. ${bendingOnly}`);
  note(
    (item) => isBare(item) && !item.present.includes(BENDING) && item.present[0] !== PHASE,
    "profile",
    "without any dry quantity",
  );
  note(isUnplaced, "profile", "without a valid time or position");
  const impossible = items.reduce((sum, { impossibleValues }) => sum + impossibleValues, 0);
  if (impossible > 0) problems.push(`${counted(impossible, "physically impossible value")}, which would be dropped.`);
  return problems;
}

export function describeProfiles(reading: Reading<Outline>): Findings {
  const { items, formats } = reading;
  const present = new Set(items.flatMap((item) => item.present));
  return {
    kind: present.has(PHASE) && present.size === 1 ? "excess phase" : "profiles",
    format: Object.keys(formats).join("; "),
    simulated: items.some(({ simulated }) => simulated),
    variables: [...new Set(Object.values(formats).flat())],
    quantities: [...DRY_NAMES, ...EXTRAS.map(({ variable }) => variable), BENDING, PHASE].filter((name) =>
      present.has(name),
    ),
    ...datesOf(items.map(({ timeMs }) => timeMs)),
    profiles: items.length,
    flagged: items.filter(({ qualityFlag }) => qualityFlag !== 0).length,
    receivers: receiversOf(items),
    levels: rangeOf(items.map(({ levels }) => levels || Number.NaN))?.[1],
    levelRange: rangeOf(items.flatMap(({ endsM }) => endsM)),
    latitudeRange: rangeOf(items.map(({ latitudeDeg }) => latitudeDeg)),
    longitudeRange: rangeOf(items.map(({ longitudeDeg }) => longitudeDeg)),
    counts: {
      missions: countNames(items.map(({ receiver }) => missionOf(receiver))),
      centres: countCentres(items),
    },
    problems: problemsOf(reading),
  };
}
