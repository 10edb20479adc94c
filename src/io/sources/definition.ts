// The JSON files in `sources/`, which say where an archive keeps what.

import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { ContentError } from "../../base/errors.js";
import { checkFormatVersion } from "../../base/format-version.js";
import { DAY_MS, HOUR_MS, isoDate, parseTime, type TimeSpan } from "../../base/time.js";
import { asNumber, asObject, asText, type JsonObject, loadDefinition } from "../definitions/definition-file.js";
import { packagePath } from "../package.js";
import { urlOf } from "./address.js";
import type { Credit } from "./provenance.js";

const VERSION_KEY = "champclim_source_version";
const FORMAT_VERSION = 1;

export const CONTENTS = ["dry", "moist", "phase"] as const;
export type Content = (typeof CONTENTS)[number];

/** An end that is not stated is infinite. */
export interface Dated extends TimeSpan {
  name: string;
}

interface Common extends Dated, Credit {
  title: string;
  /** It ends in a slash, and all paths count from it. */
  url: URL;
  /** Paths of which one answers if the archive works. */
  check: string[];
  /** The way out for dates that it lacks. */
  instead?: string;
  /** Weaknesses that a product should record, each as its `name`. */
  limits: Dated[];
}

/** Profiles, as one archive or one folder of a bucket a day. Every list has the best first. */
export interface DaysSource extends Common {
  kind: "days";
  files: { content: Content; name: string; path: string }[];
  missions: Map<string, { processings: Dated[]; citation?: string }>;
  /** Whether a day that one processing lacks is taken from the next. */
  fillGaps: boolean;
}

interface Fields extends Common {
  stepMs: number;
  matchResolution: boolean;
}

export interface ZarrSource extends Fields {
  kind: "zarr";
  variables: string[];
}

/** Model fields, as the same few files each month. */
export interface MonthsSource extends Fields {
  kind: "months";
  paths: string[];
}

export interface CdsSource extends Fields {
  kind: "cds";
  datasets: Dated[];
  /** All but its dates. */
  request: JsonObject;
  bytesPerDay: number;
}

export type Definition = DaysSource | ZarrSource | MonthsSource | CdsSource;

const COMMON_KEYS = "kind title address check from to instead limits citation acknowledgement licence".split(" ");
const KEYS: Record<string, string[] | undefined> = {
  days: ["files", "missions", "fill_gaps"],
  zarr: ["step_hours", "match_resolution", "variables"],
  months: ["step_hours", "match_resolution", "paths"],
  cds: ["step_hours", "match_resolution", "datasets", "request", "megabytes_a_day"],
};

function listOf<T>(value: unknown, what: string, read: (item: unknown, what: string) => T): T[] {
  if (!Array.isArray(value) || value.length === 0) throw new ContentError(`${what} must be a list, and not empty`);
  return value.map((item, i) => read(item, `${what}[${i}]`));
}

function optionalText(value: unknown, what: string): string | undefined {
  return value === undefined ? undefined : asText(value, what);
}

function asSwitch(value: unknown, what: string): boolean {
  if (value === undefined || typeof value === "boolean") return value === true;
  throw new ContentError(`${what} must be true or false`);
}

/** Both days are included. */
function spanOf({ from, to }: JsonObject): TimeSpan {
  const dayOf = (value: unknown, open: number): number => {
    const timeMs =
      value === undefined ? open : /^\d{4}-\d\d-\d\d$/.test(`${value}`) ? parseTime(`${value}`) : Number.NaN;
    if (Number.isNaN(timeMs)) throw new ContentError(`${JSON.stringify(value)} is not a day. Write it as "2003-06-01"`);
    return timeMs;
  };
  return { startMs: dayOf(from, Number.NEGATIVE_INFINITY), endMs: dayOf(to, Number.POSITIVE_INFINITY) + DAY_MS };
}

function datedBy(key: string): (value: unknown, what: string) => Dated {
  return (value, what) => {
    const stated = asObject(value, what, [key, "from", "to"]);
    return { name: asText(stated[key], `${what}.${key}`), ...spanOf(stated) };
  };
}

const CALENDAR_WORDS = ["year", "month", "day", "doy", "last_day"];

/** A path without the day or month in it would give the same file for every date. */
function asTemplate(value: unknown, what: string, words: string[], needed: RegExp): string {
  const template = asText(value, what);
  const unknown = [...template.matchAll(/\{(.*?)\}/g)].find(([, word]) => !words.includes(word));
  if (unknown) throw new ContentError(`${what} has ${unknown[0]}. Use ${words.map((word) => `{${word}}`).join(", ")}`);
  if (template.includes("{year}") && needed.test(template)) return template;
  throw new ContentError(`${what} does not hold the whole date. Add {year} and {month}, {day} or {doy}`);
}

/** The path that a template gives for a day. */
export function filled(template: string, dayMs: number, words: Record<string, string> = {}): string {
  const [year, month, day] = isoDate(dayMs).split("-");
  const doy = String(1 + Math.floor((dayMs - Date.UTC(+year, 0, 1)) / DAY_MS)).padStart(3, "0");
  const last_day = String(new Date(Date.UTC(+year, +month, 0)).getUTCDate());
  const all: Record<string, string> = { year, month, day, doy, last_day, ...words };
  return template.replace(/\{(.*?)\}/g, (_, word: string) => all[word]);
}

function daysOf(stated: JsonObject): Omit<DaysSource, keyof Common> {
  const files = listOf(stated.files, "files", (value, what) => {
    const { content, name, path } = asObject(value, what, ["content", "name", "path"]);
    const known = CONTENTS.find((one) => one === content);
    if (!known) throw new ContentError(`${what}.content must be one of ${CONTENTS.join(", ")}`);
    const words = [...CALENDAR_WORDS, "mission", "processing", "tag"];
    const template = asTemplate(path, `${what}.path`, words, /\{doy\}|\{month\}.*\{day\}|\{day\}.*\{month\}/);
    return { content: known, name: asText(name, `${what}.name`), path: template };
  });
  const missions = Object.entries(asObject(stated.missions, "missions")).map(([name, value]) => {
    const mission = asObject(value, name, ["processings", "citation"]);
    const processings = listOf(mission.processings, `${name}.processings`, datedBy("name"));
    return [name, { processings, citation: optionalText(mission.citation, `${name}.citation`) }] as const;
  });
  return { kind: "days", files, missions: new Map(missions), fillGaps: asSwitch(stated.fill_gaps, "fill_gaps") };
}

function interpret(content: unknown, name: string): Definition {
  const { [VERSION_KEY]: version, kind } = asObject(content, "a source");
  checkFormatVersion(version, FORMAT_VERSION);
  const keys = Object.hasOwn(KEYS, `${kind}`) && KEYS[`${kind}`];
  if (!keys) throw new ContentError(`its kind must be one of ${Object.keys(KEYS).join(", ")}`);
  const stated = asObject(content, "the source", [VERSION_KEY, ...COMMON_KEYS, ...keys]);
  const url = urlOf(asText(stated.address, "address").replace(/\/?$/, "/"));
  if (!url) throw new ContentError("its address must begin with https://, s3:// or gs://");
  const common: Common = {
    ...{ name, url, ...spanOf(stated) },
    title: optionalText(stated.title, "title") ?? name,
    check: listOf(stated.check ?? [""], "check", asText),
    instead: optionalText(stated.instead, "instead"),
    limits: stated.limits === undefined ? [] : listOf(stated.limits, "limits", datedBy("text")),
    citation: optionalText(stated.citation, "citation"),
    acknowledgement: optionalText(stated.acknowledgement, "acknowledgement"),
    licence: optionalText(stated.licence, "licence"),
  };
  if (kind === "days") return { ...common, ...daysOf(stated) };

  const hours = asNumber(stated.step_hours, "step_hours", 1, 24);
  if (24 % hours !== 0) throw new ContentError(`step_hours is ${hours}. Give a number that divides 24`);
  const fields = {
    ...common,
    stepMs: hours * HOUR_MS,
    matchResolution: asSwitch(stated.match_resolution, "match_resolution"),
  };
  if (kind === "zarr") return { ...fields, kind, variables: listOf(stated.variables, "variables", asText) };
  if (kind === "months") {
    const asPath = (value: unknown, what: string): string => asTemplate(value, what, CALENDAR_WORDS, /\{month\}/);
    return { ...fields, kind, paths: listOf(stated.paths, "paths", asPath) };
  }
  return {
    ...fields,
    kind: "cds",
    datasets: listOf(stated.datasets, "datasets", datedBy("name")),
    request: asObject(stated.request, "request"),
    bytesPerDay: 1e6 * asNumber(stated.megabytes_a_day, "megabytes_a_day", 0, 1e6),
  };
}

export function shippedSources(): string[] {
  return readdirSync(packagePath("sources"))
    .map((name) => basename(name, ".json"))
    .sort();
}

export function loadSource(nameOrPath: string): Definition {
  return loadDefinition("sources", nameOrPath, interpret);
}

/** "2001-05-19 to 2008-10-05", "from 2019-10-01", or nothing. */
export function describeDates({ startMs, endMs }: TimeSpan): string {
  const [first, last] = [startMs, endMs - DAY_MS].map((timeMs) => (Number.isFinite(timeMs) ? isoDate(timeMs) : ""));
  if (first === last) return first;
  return first && last ? `${first} to ${last}` : first ? `from ${first}` : last && `until ${last}`;
}
