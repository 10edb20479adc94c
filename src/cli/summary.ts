// The text that a build ends with.

import { counted, grouped, someOf } from "../base/words.js";
import type { BuildResult } from "../commands/build/build.js";
import type { ErrorSummary, Report } from "../io/products/report.js";
import { reasonsGiven } from "../science/climatology/reasons.js";
import { centresInWords, namesCentre } from "../science/profiles/centres.js";

export function filesLine(read: number, unreadable: number, passedOver: number): string {
  const skipped = unreadable > 0 ? `, ${grouped(unreadable)} unreadable and skipped` : "";
  const strays = passedOver > 0 ? `, ${grouped(passedOver)} without profiles passed over` : "";
  return `Profile files: ${grouped(read)} read${skipped}${strays}`;
}

const NOTABLE_LOSS = 0.01;
const ARCHIVE = /\.(tar|tar\.gz|tgz|zip)$/i;

/** The last line of a run that skipped more than 1 % of its files, or an archive, which may have held thousands. */
export function lossLines(read: number, skipped: number, names: readonly { file: string }[] = []): string[] {
  const archives = names.filter(({ file }) => ARCHIVE.test(file)).length;
  const share = skipped / (read + skipped);
  if (!(share > NOTABLE_LOSS) && archives === 0) return [];
  const amount = archives > 0 ? `including ${counted(archives, "whole archive")}` : `${(100 * share).toFixed(1)} %`;
  const count = `${grouped(skipped)} of ${counted(read + skipped, "file")} (${amount})`;
  return [
    `Warning: ${count} ${skipped === 1 ? "was" : "were"} skipped as unreadable, and the results lack their profiles.`,
  ];
}

export function centreLines(centres: Record<string, number>): string[] {
  return namesCentre(centres) ? [`Centres: ${centresInWords(centres)}`] : [];
}

function errorTable(errors: Report["core_errors"]): string[] {
  const grids = Object.entries(errors);
  if (grids.length === 0) return ["  No reference, so no error fields."];
  const width = Math.max(...grids.map(([name]) => name.length));
  const row = (label: string, cells: string[]): string =>
    `  ${label.padEnd(width + 19)}${cells.map((cell) => cell.padStart(15)).join("")}`;
  const figures = (summary: ErrorSummary, unit: string): string[] =>
    [summary.sampling_error_rms, summary.bias_mean, summary.random_error_mean, summary.total_error_rms].map((value) =>
      value === null ? "none" : `${value.toFixed(2)} ${unit}`,
    );
  // A grid may hold neither quantity, or no level of that range.
  const filled = grids.filter(([, { dry_temperature_K, refractivity_percent }]) =>
    [dry_temperature_K, refractivity_percent].flatMap(Object.values).some((value) => value !== null),
  );
  if (filled.length === 0) return ["  No errors of dry temperature or refractivity from 10 to 30 km to sum up."];
  return [
    row("Errors, 10 to 30 km", ["sampling (rms)", "bias (mean)", "random (mean)", "total (rms)"]),
    ...filled.flatMap(([name, { dry_temperature_K, refractivity_percent }]) => [
      row(`  ${name.padEnd(width)}  dry temperature`, figures(dry_temperature_K, "K")),
      row(`  ${"".padEnd(width)}  refractivity`, figures(refractivity_percent, "%")),
    ]),
  ];
}

function periodLines({ period, simulated, profiles, core_errors }: Report): string[] {
  return [
    `${period.name}${simulated ? " (simulated)" : ""}: ${grouped(profiles.used)} of ${counted(profiles.read, "profile")} used`,
    ...reasonsGiven(profiles.left_out).map(([count, words]) => `  ${grouped(count).padStart(7)} left out: ${words}`),
    ...centreLines(profiles.centres).map((line) => `  ${line}`),
    ...errorTable(core_errors),
  ];
}

function partLines({ parts, submitted }: BuildResult): string[] {
  if (!parts) return [];
  const line = (label: string, numbers: number[]): string[] =>
    numbers.length > 0
      ? [
          `${label}: ${someOf(
            numbers.map((number) => `${number}/${parts.count}`),
            12,
          )}`,
        ]
      : [];
  return [
    ...line(submitted ? "Parts submitted" : "Parts made", parts.made),
    ...line("Parts kept, as they are up to date", parts.kept),
    ...(submitted ? [`Slurm jobs: ${submitted.jobs.join(", ")}. Their logs go to ${submitted.logs}`] : []),
  ];
}

export function buildSummary(result: BuildResult): string[] {
  const { reports, files } = result;
  if (reports.length === 0) return [...partLines(result), ...files.map((file) => `  ${file}`)];
  const { read, unreadable, passed_over } = reports[0].files;
  const absent = [...new Set(reports.flatMap(({ absent_fields }) => absent_fields ?? []))];
  return [
    ...absent,
    ...partLines(result),
    ...reports.flatMap(periodLines),
    filesLine(read, unreadable.length, passed_over.length),
    "Wrote",
    ...files.map((file) => `  ${file}`),
    ...absent,
    ...lossLines(read, unreadable.length, unreadable),
  ];
}
