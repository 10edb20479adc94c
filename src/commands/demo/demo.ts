import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { blame, fileError } from "../../base/errors.js";
import { checkOptions, JOB_OPTIONS, type OptionNames } from "../../base/option-names.js";
import { collect, type JobOptions, reported } from "../../base/options.js";
import { monthsOf, type Period, parsePeriod } from "../../base/period.js";
import { DAY_MS } from "../../base/time.js";
import { withStaging } from "../../runtime/staging/staging.js";
import { withPool } from "../../runtime/threads/pool.js";
import { PLANTED, SIMULATED_ATTRIBUTES } from "../../science/simulation/planted.js";
import { atlas } from "../atlas/atlas.js";
import { type BuildResult, build } from "../build/build.js";
import { site } from "../site/site.js";
import { PROFILE_FILES, REFERENCE_FILES } from "./threads.js";

export interface DemoOptions extends JobOptions {
  /** The default is `champclim-demo`. */
  out?: string;
}

const DEMO_OPTIONS: OptionNames<DemoOptions> = { ...JOB_OPTIONS, out: true };

export interface DemoResult extends BuildResult {
  /** The paths of the atlas's web page and of its PDF. */
  atlas: string;
  atlasPdf: string;
  /** The folder of the site. */
  site: string;
}

/** How finely a season is simulated. */
export interface Resolution {
  profileLevels: number;
  latitudeStepDeg: number;
  longitudeStepDeg: number;
}

const SEASON = parsePeriod("JJA2003") as Period;
/** The simulated waves are long in longitude, so few columns are enough, and the files stay small. */
const DEMO_RESOLUTION: Resolution = { profileLevels: 300, latitudeStepDeg: 2.5, longitudeStepDeg: 10 };
const INPUT_FOLDER = "simulated-input";
const MARKER = "SIMULATED.txt";

/** Writes a simulated JJA2003 into `folder`: atmPrf files in `profiles`, and a file a month in `reference`. */
export async function simulateSeason(folder: string, resolution: Resolution, options: JobOptions): Promise<void> {
  const { profileLevels: levels, ...steps } = resolution;
  mkdirSync(join(folder, "reference"), { recursive: true });
  const planted = `Dry temperature has a planted bias of ${PLANTED.biasK} K and noise of ${PLANTED.noiseK} K.`;
  writeFileSync(
    join(folder, MARKER),
    `${SIMULATED_ATTRIBUTES.source}\n${planted}\nchampclim demo replaces this folder on each run.\n`,
  );
  await withPool(options, async (pool) => {
    const months = monthsOf(SEASON).map(({ name, startMs, endMs }) => (): Promise<void> => {
      const path = join(folder, "reference", `simulated_reference_${name}.nc`);
      return pool.module(REFERENCE_FILES).writeSimulatedReference({ path, startMs, endMs, ...steps });
    });
    const days = Array.from({ length: (SEASON.endMs - SEASON.startMs) / DAY_MS }, (_, day) => (): Promise<void> => {
      return pool.module(PROFILE_FILES).writeSimulatedDay({
        folder: join(folder, "profiles"),
        startMs: SEASON.startMs + day * DAY_MS,
        levels,
      });
    });
    const tasks = [...months, ...days];
    await collect(
      reported(
        `Simulating ${SEASON.name}`,
        tasks.length,
        pool.inOrder(tasks, (start) => start()),
        options,
      ),
    );
  });
}

/** Simulates a CHAMP-like season in real file formats, builds it as any other input, and draws and publishes it. */
export async function demo(options: DemoOptions = {}): Promise<DemoResult> {
  checkOptions("demo", options, DEMO_OPTIONS);
  const { out = "champclim-demo" } = options;
  const input = join(out, INPUT_FOLDER);
  if (existsSync(input) && !existsSync(join(input, MARKER))) {
    throw fileError(input, "it exists, and was not made by champclim demo. Move it, or choose another --out", "output");
  }
  await withStaging(out, (staging) => simulateSeason(staging.pathFor(INPUT_FOLDER), DEMO_RESOLUTION, options)).catch(
    (error: unknown) => {
      options.signal?.throwIfAborted();
      throw blame(input, error, "output");
    },
  );
  const built = await build({
    ...options,
    out,
    profiles: join(input, "profiles"),
    reference: join(input, "reference"),
    period: SEASON.name,
  });
  const products = built.files.filter((file) => file.endsWith(".nc"));
  const { index, pdf } = await atlas({ ...options, products, out: join(out, "atlas") });
  await site({ ...options, products, out: join(out, "site"), title: "A simulated season" });
  return { ...built, atlas: index, atlasPdf: pdf, site: join(out, "site") };
}
