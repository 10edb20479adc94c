// The text that each command ends with.
import { reasonsGiven } from "../climatology/reasons.js";
import type { BuildResult } from "../jobs/build.js";
import type { IngestResult } from "../jobs/ingest.js";
import type { Inspection } from "../jobs/inspect-file.js";
import type { ErrorSummary, Report } from "../product/report.js";
import { PLANTED } from "../simulation/planted.js";
import { counted, grouped, someOf } from "../words.js";

function filesLine(read: number, unreadable: number, passedOver: number): string {
  const skipped = unreadable > 0 ? `, ${grouped(unreadable)} unreadable and skipped` : "";
  const strays = passedOver > 0 ? `, ${grouped(passedOver)} without profiles passed over` : "";
  return `Profile files: ${grouped(read)} read${skipped}${strays}`;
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
  return [
    row("Errors, 10 to 30 km", ["sampling (rms)", "bias (mean)", "random (mean)", "total (rms)"]),
    ...grids.flatMap(([name, { dry_temperature_K, refractivity_percent }]) => [
      row(`  ${name.padEnd(width)}  dry temperature`, figures(dry_temperature_K, "K")),
      row(`  ${"".padEnd(width)}  refractivity`, figures(refractivity_percent, "%")),
    ]),
  ];
}

function periodLines({ period, simulated, profiles, core_errors }: Report): string[] {
  return [
    `${period.name}${simulated ? " (simulated)" : ""}: ${grouped(profiles.used)} of ${counted(profiles.read, "profile")} used`,
    ...reasonsGiven(profiles.left_out).map(([count, words]) => `  ${grouped(count).padStart(7)} left out: ${words}`),
    ...errorTable(core_errors),
  ];
}

export function buildSummary({ reports, files }: BuildResult): string[] {
  const { read, unreadable, passed_over } = reports[0].files;
  return [
    ...reports.flatMap(periodLines),
    filesLine(read, unreadable.length, passed_over.length),
    "Wrote",
    ...files.map((file) => `  ${file}`),
  ];
}

export function demoSummary(result: BuildResult): string[] {
  const { bias_mean, random_error_mean } = result.reports[0].core_errors["zonal-18"].dry_temperature_K;
  return [
    ...buildSummary(result),
    `All of this is simulated. Planted in dry temperature: a bias of ${PLANTED.biasK.toFixed(2)} K and noise of ${PLANTED.noiseK.toFixed(2)} K.`,
    `Recovered on zonal-18, 10 to 30 km: a bias of ${bias_mean?.toFixed(2)} K and noise of ${random_error_mean?.toFixed(2)} K.`,
  ];
}

export function ingestSummary(
  { profiles, flagged, filesRead, unreadable, passedOver }: IngestResult,
  out: string,
): string[] {
  return [
    filesLine(filesRead, unreadable.length, passedOver.length),
    `Wrote ${counted(profiles, "profile")} (${grouped(flagged)} flagged) to ${out}`,
  ];
}

export function inspectionLines(found: Inspection): string[] {
  const span = (range: [number, number] | undefined, unit: string): string | undefined =>
    range && `${[...new Set(range.map((value) => Number(value.toPrecision(5))))].join(" to ")}${unit}`;
  const { kind, format, start, end, calendar, profiles, flagged, levels } = found;
  const rows: [string, string | number | false | undefined][] = [
    ["holds", `${kind === "other" ? "nothing that is read" : kind}${found.simulated ? " (simulated)" : ""}`],
    ["format", format],
    ["dates", start && `${[...new Set([start, end])].join(" to ")}${calendar ? ` (${calendar} calendar)` : ""}`],
    ["steps", found.steps],
    [
      "profiles",
      profiles !== undefined && `${grouped(profiles)}${flagged ? `, ${grouped(flagged)} of them flagged` : ""}`,
    ],
    ["receivers", found.receivers?.join(", ")],
    ["latitude", span(found.latitudeRange, "°")],
    ["longitude", span(found.longitudeRange, "°")],
    ["grid", found.grid],
    [
      "levels",
      levels &&
        `${kind === "profiles" && profiles !== 1 ? "up to " : ""}${levels}, ${span(found.levelRange, kind === "reference" ? " hPa" : " m")}`,
    ],
    ["gives", found.quantities?.join(", ")],
    ["variables", found.variables && someOf(found.variables, 16)],
    ...found.problems.map((problem): [string, string] => ["problem", problem]),
  ];
  return [found.file, ...rows.filter(([, value]) => value).map(([label, value]) => `  ${label.padEnd(10)} ${value}`)];
}
