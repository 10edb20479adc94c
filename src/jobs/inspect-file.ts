import { calendarOf, readTimes } from "../containers/cf-time.js";
import { type Dataset, isSimulated, numberAttribute, requireVariable, textAttribute } from "../containers/dataset.js";
import { checkFormatVersion } from "../containers/definition-file.js";
import { NotADataset, withDataset } from "../containers/open.js";
import { causeOf } from "../errors.js";
import { QUANTITIES } from "../physics/quantities.js";
import { isoTime } from "../physics/time.js";
import { isOurOutput } from "../product/marker.js";
import { PRODUCT_FORMAT_VERSION, PRODUCT_VERSION_KEY } from "../product/metadata.js";
import type { Occultation, Profile } from "../profiles/profile.js";
import { isUnplaced, receiversOf } from "../profiles/profile.js";
import { type InputFile, type Reading, readProfileFile } from "../profiles/read-files.js";
import { assembleCatalogue } from "../reference/catalogue.js";
import { type Field, findFields } from "../reference/fields.js";
import { FOREIGN_STORE } from "../reference/find-fields.js";
import { describeMesh, meshOf } from "../reference/mesh.js";
import { counted } from "../words.js";

/** What a file holds, as the program understands it. A key is absent where it does not apply. */
export interface Inspection {
  file: string;
  /** `other` is a stray in a folder, which `build` passes over. */
  kind: "profiles" | "reference" | "product" | "other" | "unreadable";
  format?: string;
  simulated?: boolean;
  variables?: string[];
  /** The quantities that have values, whether stored or derived. */
  quantities?: string[];
  /** The first and last time, or a product's bounds, in ISO 8601 UTC. */
  start?: string;
  end?: string;
  calendar?: string;
  steps?: number;
  profiles?: number;
  flagged?: number;
  receivers?: string[];
  grid?: string;
  /** For profiles, of the one that has most. */
  levels?: number;
  /** In m for profiles and products, and in hPa for a reference. */
  levelRange?: [number, number];
  latitudeRange?: [number, number];
  longitudeRange?: [number, number];
  /** What would stop `build` from using the file or part of it, or change the result. */
  problems: string[];
}

type Findings = Omit<Inspection, "file">;

function rangeOf(values: Iterable<number>): [number, number] | undefined {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort();
  return sorted.length > 0 ? [sorted[0], sorted[sorted.length - 1]] : undefined;
}

function datesOf(timesMs: Iterable<number>): { start?: string; end?: string } {
  const [start, end] = rangeOf(timesMs)?.map(isoTime) ?? [];
  return { start, end };
}

interface Outline extends Occultation {
  levels: number;
  endsM: number[];
  present: boolean[];
  impossibleValues: number;
}

function outline({ altitudeM, values, ...rest }: Profile): Outline {
  const present = values.map((column) => !column.every(Number.isNaN));
  return { ...rest, levels: altitudeM.length, endsM: [altitudeM[0], altitudeM[altitudeM.length - 1]], present };
}

function describeProfiles({ items, formats, unreadable }: Reading<Outline>): Findings {
  const unplaced = items.filter(isUnplaced);
  const impossible = items.reduce((sum, { impossibleValues }) => sum + impossibleValues, 0);
  return {
    kind: "profiles",
    format: Object.keys(formats).join("; "),
    simulated: items.some(({ simulated }) => simulated),
    variables: [...new Set(Object.values(formats).flat())],
    quantities: QUANTITIES.filter((_, q) => items.some(({ present }) => present[q])).map(({ name }) => name),
    ...datesOf(items.map(({ timeMs }) => timeMs)),
    profiles: items.length,
    flagged: items.filter(({ qualityFlag }) => qualityFlag !== 0).length,
    receivers: receiversOf(items),
    levels: rangeOf(items.map(({ levels }) => levels))?.[1],
    levelRange: rangeOf(items.flatMap(({ endsM }) => endsM)),
    latitudeRange: rangeOf(items.map(({ latitudeDeg }) => latitudeDeg)),
    longitudeRange: rangeOf(items.map(({ longitudeDeg }) => longitudeDeg)),
    problems: [
      ...unreadable.map(({ file, cause }) => `${file}: ${cause}.`),
      ...(unplaced.length > 0 ? [`${counted(unplaced.length, "profile")} without a valid time or position.`] : []),
      ...(impossible > 0 ? [`${counted(impossible, "physically impossible value")}, which would be dropped.`] : []),
    ],
  };
}

function describeReference(dataset: Dataset, fields: Field[]): Findings {
  const [{ path, latitudesDeg, longitudesDeg, pressuresHPa, times, simulated }] = fields;
  const time = [...dataset.variables.values()].find(({ attributes }) => attributes.calendar !== undefined);
  let problems: string[];
  try {
    problems = assembleCatalogue(fields).warnings;
  } catch (error) {
    problems = [causeOf(error).replace(`${path}: `, "Alone it cannot serve: ")];
  }
  return {
    kind: "reference",
    format: `model fields on pressure levels, ${dataset.container}`,
    simulated,
    variables: [...dataset.variables.keys()],
    quantities: fields.map(({ role }) => role),
    ...datesOf(times.map(({ timeMs }) => timeMs)),
    calendar: time ? calendarOf(time) : "standard",
    steps: times.length,
    grid: describeMesh(meshOf(latitudesDeg, longitudesDeg).mesh),
    levels: pressuresHPa.length,
    levelRange: rangeOf(pressuresHPa),
    problems,
  };
}

async function describeProduct(dataset: Dataset): Promise<Findings> {
  checkFormatVersion(numberAttribute(dataset, PRODUCT_VERSION_KEY), PRODUCT_FORMAT_VERSION);
  const [time, bounds, altitude] = ["time", "time_bnds", "altitude"].map((name) => requireVariable(dataset, name));
  return {
    kind: "product",
    format: `champclim product, ${dataset.container}`,
    simulated: isSimulated(dataset),
    variables: [...dataset.variables.keys()],
    ...datesOf(await readTimes(bounds, time)),
    calendar: calendarOf(time),
    profiles: numberAttribute(dataset, "profiles_used"),
    grid: textAttribute(dataset, "champclim_grid"),
    levels: altitude.shape[0],
    levelRange: rangeOf(await altitude.read()),
    problems: [],
  };
}

async function describeGridded(path: string, dataset: Dataset): Promise<Findings> {
  if (PRODUCT_VERSION_KEY in dataset.attributes) return describeProduct(dataset);
  const fields = await findFields(path, dataset);
  if (fields.length > 0) return describeReference(dataset, fields);
  const problems = [
    "It holds neither occultation profiles nor temperature, geopotential or humidity on pressure levels.",
  ];
  return { kind: "other", format: dataset.container, variables: [...dataset.variables.keys()], problems };
}

export async function inspectFile(input: InputFile): Promise<Inspection> {
  const { path, named } = input;
  const reading = await readProfileFile({ ...input, named: false }, outline);
  const unreadable = (cause: string): Inspection => ({ file: path, kind: "unreadable", problems: [`${cause}.`] });
  if (input.isStore && !(await isOurOutput(path))) return unreadable(FOREIGN_STORE);
  if (reading.filesRead > 0) return { file: path, ...describeProfiles(reading) };
  const [first] = reading.unreadable;
  if (first) return unreadable(first.file === path ? first.cause : `${first.file}: ${first.cause}`);
  try {
    return { file: path, ...(await withDataset(path, (dataset) => describeGridded(path, dataset))) };
  } catch (error) {
    if (!(error instanceof NotADataset)) return unreadable(causeOf(error));
    return named ? unreadable("its content is in no known format") : { file: path, kind: "other", problems: [] };
  }
}
