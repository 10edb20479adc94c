// From the profiles selected for one period to its statistics and its report.

import { createHash } from "node:crypto";
import { basename } from "node:path";
import { binProfiles } from "../climatology/binning.js";
import { levelTable, placesOf } from "../climatology/level-table.js";
import type { Selection } from "../climatology/selection.js";
import { finalize } from "../climatology/statistics.js";
import { VERSION } from "../package.js";
import { monthsOf } from "../physics/period.js";
import { isoTime } from "../physics/time.js";
import { assemble, type Gridded } from "../product/assemble.js";
import { coreErrors } from "../product/core-errors.js";
import type { Events } from "../product/events.js";
import { REPORT_FORMAT_VERSION, type Report } from "../product/report.js";
import type { LevelledProfile } from "../profiles/levelled.js";
import { receiversOf } from "../profiles/profile.js";
import type { Reading } from "../profiles/read-files.js";
import { findUnmatchableReceivers } from "../profiles/second-copies.js";
import type { Catalogue } from "../reference/catalogue.js";
import { type Scan, scanReference, type TileRunner } from "../reference/scan.js";
import type { BuildSettings } from "./build-settings.js";
import { checkCoverage, percentOf } from "./open-reference.js";
import { type JobOptions, reported } from "./options.js";
import type { Pool } from "./pool.js";
import { impossibleValuesWarning } from "./read-profiles.js";

export interface BuildContext {
  settings: BuildSettings;
  options: JobOptions;
  pool: Pool;
  reading: Reading<LevelledProfile>;
  catalogue?: Catalogue;
}

export interface Climatology {
  /** One for each grid. */
  gridded: Gridded[];
  report: Report;
  events: Events;
}

/** It follows the numbers that were read, so moving or renaming files leaves it alone. */
function digestOf(profiles: LevelledProfile[], scan: Scan | undefined): string {
  const hash = createHash("sha256");
  for (const { timeMs, latitudeDeg, longitudeDeg, qualityFlag, checksum } of profiles) {
    hash.update(Float64Array.of(timeMs, latitudeDeg, longitudeDeg, qualityFlag, checksum));
  }
  return `sha256:${hash.update(Uint32Array.from(scan?.checksums ?? [])).digest("hex")}`;
}

/** SOURCE_DATE_EPOCH is the usual way to ask for the same date on every run. */
function creationTime(): string {
  return isoTime(1000 * (Number.parseInt(process.env.SOURCE_DATE_EPOCH ?? "", 10) || Math.floor(Date.now() / 1000)));
}

function warningsOf({ period, profiles, reference }: Report, used: LevelledProfile[]): string[] {
  const warnings = impossibleValuesWarning(profiles.impossible_values, `the profiles of ${period.name}`);
  const months = period.months_with_profiles;
  if (months.length < period.months) {
    warnings.push(
      `${period.name} has profiles in only ${months.length} of ${period.months} months (${months.join(", ")}).`,
    );
  }
  if (reference && reference.coverage < 1 - 1e-9)
    warnings.push(`The reference covers ${percentOf(reference.coverage)} of ${period.name}.`);
  warnings.push(...impossibleValuesWarning(reference?.impossible_values ?? 0, `the reference for ${period.name}`));
  for (const receiver of findUnmatchableReceivers(used)) {
    warnings.push(
      `${receiver} has two processings of the same day in ${period.name}, and one names no transmitter, so its occultations may count twice. Give one processing.`,
    );
  }
  return warnings;
}

export async function buildPeriod(selection: Selection, context: BuildContext): Promise<Climatology> {
  const { period, profiles } = selection;
  const { settings, options, pool, reading, catalogue } = context;
  const { grids, levelsM, recipe, minCount } = settings;
  const table = levelTable(profiles);

  const scanTiles: TileRunner = (jobs, total) =>
    reported(
      `Reading the reference for ${period.name}`,
      total,
      pool.inOrder(jobs, (job) => pool.run("scanTile", job)),
      options,
    );
  const scan = catalogue && (await scanReference(catalogue, period, placesOf(table), grids, levelsM, scanTiles));
  if (catalogue && scan) checkCoverage(catalogue, period, settings, scan.coverage);

  const { accumulators, verdicts, months } = binProfiles(table, scan?.samples, period, settings);
  const leftOut = { ...selection.leftOut };
  for (const verdict of verdicts) if (verdict) leftOut[verdict]++;
  const used = profiles.filter((_, row) => !verdicts[row]);
  const gridded = grids.map((grid, g) =>
    assemble(finalize(accumulators[g], scan?.means[g], minCount), levelsM, grid, recipe, period),
  );

  const report: Report = {
    champclim_report_version: REPORT_FORMAT_VERSION,
    champclim_version: VERSION,
    created: creationTime(),
    period: {
      name: period.name,
      start: isoTime(period.startMs),
      end: isoTime(period.endMs),
      months: monthsOf(period).length,
      months_with_profiles: months,
    },
    simulated: used.some(({ simulated }) => simulated) || (catalogue?.simulated ?? false),
    input_digest: digestOf(profiles, scan),
    settings: {
      grids: grids.map(({ name }) => name),
      formats: settings.formats,
      product: recipe.name,
      min_count: minCount,
      external_qc: settings.externalQc,
      allow_partial_reference: settings.allowPartialReference,
    },
    profiles: {
      read: reading.items.length,
      used: used.length,
      left_out: leftOut,
      impossible_values: profiles.reduce((sum, { impossibleValues }) => sum + impossibleValues, 0),
      receivers: receiversOf(used),
    },
    files: { read: reading.filesRead, unreadable: reading.unreadable, passed_over: reading.passedOver },
    reference:
      catalogue && scan
        ? {
            files: catalogue.files.map((path) => basename(path)),
            steps: scan.steps,
            coverage: scan.coverage,
            humidity: catalogue.hasHumidity,
            impossible_values: scan.impossibleValues,
          }
        : null,
    core_errors: scan ? Object.fromEntries(grids.map(({ name }, g) => [name, coreErrors(gridded[g])])) : {},
    products: [],
    warnings: [],
  };
  return { gridded, events: placesOf(levelTable(used)), report: { ...report, warnings: warningsOf(report, used) } };
}
