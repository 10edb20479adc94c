// What a job took from each source, and how reports, warnings and products say so.
import { isoDate, isoTime, type TimeSpan } from "../../base/time.js";
import { counted, someOf } from "../../base/words.js";
import type { OutputAttributes } from "../containers/dataset.js";

/** What a provider asks of those who use its data. `{accessed}` stands for the day of the download. */
export interface Credit {
  citation?: string;
  acknowledgement?: string;
  licence?: string;
}

interface About extends Credit {
  /** As the user spelled it, less any password or query. */
  source: string;
  title?: string;
  address: string;
  /** The day of the latest download. */
  accessed: string;
  /** What `used` and `missing` count. */
  unit: "day" | "step";
  /** What was taken in place of the first choice. */
  substitutions: string[];
  /** Known weaknesses of the data. */
  limits: string[];
}

/** Over all the dates of a job. Parts store it. */
export interface SourceUse extends About {
  /** For each processing, the times of the days or steps that came from it. */
  foundMs: Record<string, number[]>;
  missingMs: number[];
}

/** Over one period, as the report has it. */
export interface SourceReport extends About {
  used: { processing: string; count: number; first: string; last: string }[];
  missing_count: number;
  missing: string[];
}

/** `isEmpty` tells the steps that proved to hold no values only when they were read. */
export function sourceReport(
  { foundMs, missingMs, ...about }: SourceUse,
  period?: TimeSpan,
  isEmpty?: (timeMs: number) => boolean,
): SourceReport {
  const spelled = (timesMs: number[]): string[] =>
    timesMs
      .filter((timeMs) => !period || (timeMs >= period.startMs && timeMs < period.endMs))
      .sort((a, b) => a - b)
      .map(about.unit === "day" ? isoDate : isoTime);
  const emptyMs = new Set(about.unit === "step" && isEmpty ? Object.values(foundMs).flat().filter(isEmpty) : []);
  const used = Object.entries(foundMs).flatMap(([processing, timesMs]) => {
    const times = spelled(timesMs.filter((timeMs) => !emptyMs.has(timeMs)));
    return times.length > 0 ? { processing, count: times.length, first: times[0], last: times[times.length - 1] } : [];
  });
  const missing = spelled([...missingMs, ...emptyMs]);
  return { ...about, used, missing_count: missing.length, missing };
}

export function sourceWarnings({ source, unit, used, missing, substitutions }: SourceReport): string[] {
  const shares = used.map(({ processing, count, first, last }) =>
    first === last ? `${processing} on ${first}` : `${processing} on ${counted(count, unit)} from ${first} to ${last}`,
  );
  return [
    ...substitutions,
    ...(missing.length > 0 ? [`${source} lacks ${counted(missing.length, unit)}: ${someOf(missing, 8)}.`] : []),
    ...(used.length > 1
      ? [`${source} mixes processings, which can put a step into a record: ${shares.join("; ")}.`]
      : []),
  ];
}

/** A product's attributes with its sources, and with the providers' credit added to what they say already. */
export function withSources(attributes: OutputAttributes, sources: readonly SourceReport[] = []): OutputAttributes {
  if (sources.length === 0) return attributes;
  const added = (name: string, textOf: (source: SourceReport) => string | undefined): OutputAttributes => {
    const texts = new Set([attributes[name], ...sources.map(textOf)].filter(Boolean));
    return texts.size > 0 ? { [name]: [...texts].join("\n") } : {};
  };
  const records = sources.map(({ citation: _, acknowledgement: __, missing: ___, ...record }) => record);
  return {
    ...attributes,
    ...added("references", ({ citation }) => citation),
    ...added("acknowledgement", ({ acknowledgement }) => acknowledgement),
    champclim_sources: JSON.stringify(records),
  };
}
