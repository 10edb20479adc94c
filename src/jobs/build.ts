import { join } from "node:path";
import { type LeftOut, reasonsGiven } from "../climatology/reasons.js";
import { type Selection, selectProfiles } from "../climatology/selection.js";
import { fileError } from "../errors.js";
import type { Period } from "../physics/period.js";
import { isoDate } from "../physics/time.js";
import { eventsName } from "../product/events.js";
import type { Report } from "../product/report.js";
import type { LevelledProfile } from "../profiles/levelled.js";
import { addReading, emptyReading } from "../profiles/read-files.js";
import { grouped, someOf } from "../words.js";
import type { BuildContext } from "./build-period.js";
import { type BuildOptions, type BuildSettings, settle } from "./build-settings.js";
import { findFiles } from "./inputs.js";
import { checkCoverage, openReference } from "./open-reference.js";
import { asList } from "./options.js";
import { type Pool, withPool } from "./pool.js";
import { noProfiles, readInBatches } from "./read-profiles.js";
import { type Staging, withStaging } from "./staging.js";
import { checkReplaceable, reportName, writeProducts } from "./write-products.js";

export interface BuildResult {
  /** One for each period that was built, in time order. */
  reports: Report[];
  /** The paths of everything written. */
  files: string[];
}

/** Says why a period came out empty: which dates the profiles have instead, or what was wrong with them. */
function whyEmpty(period: Period, leftOut: LeftOut, profiles: LevelledProfile[]): string {
  const reasons = reasonsGiven({ ...leftOut, outside_period: 0 });
  if (reasons.length > 0)
    return `no profile of ${period.name} is usable (${reasons.map(([n, words]) => `${grouped(n)} ${words}`).join("; ")})`;
  const times = Float64Array.from(profiles, ({ timeMs }) => timeMs).sort();
  return `no profile falls in ${period.name}; they run from ${isoDate(times[0])} to ${isoDate(times[times.length - 1])}`;
}

async function gather(options: BuildOptions, settings: BuildSettings, pool: Pool): Promise<BuildContext> {
  const { period, levelsM } = settings;
  const files = await findFiles(options.profiles);
  const catalogue =
    asList(options.reference).length > 0 ? await openReference(asList(options.reference), pool) : undefined;
  if (catalogue && typeof period !== "string") checkCoverage(catalogue, period, settings);
  for (const warning of catalogue?.warnings ?? []) options.onWarning?.(warning);

  const reading = emptyReading<LevelledProfile>();
  const batches = readInBatches(files, pool, options, (batch) =>
    pool.run("levelProfiles", { files: batch, levelsM, period }),
  );
  for await (const batch of batches) addReading(reading, batch);
  if (reading.items.length === 0) throw noProfiles(reading, options);
  return { settings, options, pool, reading, catalogue };
}

async function buildAll(options: BuildOptions, context: BuildContext, staging: Staging): Promise<Report[]> {
  const { settings, reading, catalogue } = context;
  const skipped: string[] = [];
  const selections: Selection[] = [];
  for (const selection of selectProfiles(reading.items, settings.period, settings.externalQc)) {
    const { period, profiles, leftOut } = selection;
    if (catalogue && profiles.length > 0) checkCoverage(catalogue, period, settings);
    if (profiles.length === 0) skipped.push(whyEmpty(period, leftOut, reading.items));
    else if (catalogue?.timeline.coverage(period) === 0) {
      skipped.push(
        `the reference ${someOf(catalogue.files)} covers none of ${period.name}; its dates are ${catalogue.timeline.describe()}`,
      );
    } else {
      await checkReplaceable(period, context);
      selections.push(selection);
    }
  }

  const { buildPeriod } = await import("./build-period.js");
  const reports: Report[] = [];
  for (const selection of selections) {
    const { gridded, report, events } = await buildPeriod(selection, context);
    if (report.profiles.used === 0) {
      skipped.push(whyEmpty(selection.period, report.profiles.left_out, reading.items));
      continue;
    }
    for (const warning of report.warnings) options.onWarning?.(warning);
    report.warnings.unshift(...(catalogue?.warnings ?? []));
    reports.push(await writeProducts({ gridded, report, events }, selection.period, context, staging));
  }

  if (reports.length === 0) {
    const cause = skipped[0] ?? "no profile has a valid time";
    throw fileError(options.profiles, `${cause}. Check --period and the inputs with champclim inspect`);
  }
  for (const cause of skipped) options.onWarning?.(`One period has no product: ${cause}.`);
  return reports;
}

/** Builds gridded climatologies, with their errors if there is a reference. A build that fails writes nothing. */
export async function build(options: BuildOptions): Promise<BuildResult> {
  const settings = settle(options);
  const reports = await withStaging(settings.out, (staging) =>
    withPool(options.jobs, async (pool) => buildAll(options, await gather(options, settings, pool), staging)),
  );
  const names = reports.flatMap((report) => [
    ...report.products,
    eventsName(report.period.name),
    reportName(report.period.name),
  ]);
  return { reports, files: names.map((name) => join(settings.out, name)) };
}
