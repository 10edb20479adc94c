// The one way from a job's inputs, which may be sources, to local paths and the record of where they came from.
import { ChampclimError } from "../../base/errors.js";
import { asList, type Inputs } from "../../base/options.js";
import { parsePeriod } from "../../base/period.js";
import type { TimeSpan } from "../../base/time.js";
import { type SourceUse, sourceReport, sourceWarnings } from "../../io/sources/provenance.js";
import type { Needs } from "./plan.js";
import type { SessionOptions } from "./session.js";
import type { Wanted } from "./sources.js";
import { isSource } from "./spelling.js";

export interface LocalInputs<Key extends string> {
  /** For each option, its inputs with every source replaced by its files. */
  paths: Record<Key, string[]>;
  sources: SourceUse[];
  /** Of all downloads, made or only planned. */
  bytes: number;
  /** A source of model fields asks for the bias at matched resolution. */
  matchResolution: boolean;
}

export interface Request<Key extends string> extends Needs {
  /** The options that hold inputs, each with the only kind of data that can serve it, if there is one. */
  roles: Record<Key, Wanted["role"]>;
  /** The job's own dates: a period as the user spelled it, or spans. `span` among the options overrides them. */
  dates?: string | TimeSpan[];
  /** The period selects nothing else, so without a source it would be ignored in silence. */
  periodIsForSources?: boolean;
  centres?: Partial<Record<NoInfer<Key>, readonly string[]>>;
  /** The job's own report will warn of gaps and mixed processings. */
  isReported?: boolean;
}

function spansOf(span: string | undefined, dates: string | TimeSpan[] = []): TimeSpan[] {
  const given = span ?? dates;
  const period = Array.isArray(given) ? given : parsePeriod(String(given));
  if (typeof period !== "string") return [period].flat();
  if (span === undefined) return [];
  throw new ChampclimError("usage", `--span is ${span}, which names no dates. Give one period, as in 2003-06/2004-05.`);
}

/** Downloads what the cache lacks. A job without sources loads nothing more, and touches no cache. */
export async function localInputs<Key extends string>(
  options: SessionOptions & Partial<Record<NoInfer<Key>, Inputs>>,
  { roles, dates, periodIsForSources, centres, isReported, ...needs }: Request<Key>,
): Promise<LocalInputs<Key>> {
  const keys = Object.keys(roles) as Key[];
  const given = keys.flatMap((key) =>
    asList(options[key] as Inputs | undefined).map((input) => ({
      key,
      input,
      role: roles[key],
      centres: asList(centres?.[key]),
    })),
  );
  const wanted = given.filter(({ input }) => isSource(input));
  if (periodIsForSources && dates !== undefined && wanted.length === 0) {
    options.onWarning?.("--period says only what to download from sources. Local files are read whole.");
  }
  const spans = wanted.length > 0 || options.span !== undefined ? spansOf(options.span, dates) : [];
  const {
    paths = [],
    uses = [],
    bytes = 0,
    matchResolution = false,
  } = wanted.length > 0 ? await (await import("./gather.js")).gather(wanted, spans, needs, options) : {};
  for (const use of isReported ? [] : uses) {
    for (const warning of sourceWarnings(sourceReport(use))) options.onWarning?.(warning);
  }
  const pathsOf = (key: Key): string[] =>
    given.filter((one) => one.key === key).flatMap((one) => paths[wanted.indexOf(one)] ?? one.input);
  const local = Object.fromEntries(keys.map((key) => [key, pathsOf(key)])) as Record<Key, string[]>;
  return { paths: local, sources: uses, bytes, matchResolution };
}
