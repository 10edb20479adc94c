// What ten times the profiles, and ten times the time steps, cost. The other input is kept small, so as not to hide it.
import { mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { writeClassic } from "../dist/io/containers/netcdf/classic-writer.js";
import { filesUnder, loadAtmPrf } from "./atmprf.mjs";
import { input, resample, season } from "./inputs.mjs";
import { against, building, check, filesIn, line, measure, reportIn, show } from "./measure.mjs";

const [FACTOR, MOST_TIME, MOST_MEMORY] = [10, 11, 1.5];
const LEVELS = 200;

/** The season as ten receivers would have measured it, each in its own folder, on fewer levels to save disk. */
async function writeReceivers(folder, profiles) {
  const receivers = Array.from({ length: FACTOR }, (_, i) => `SIM${i}`);
  for (const receiver of receivers) mkdirSync(join(folder, receiver));
  for (const [i, path] of filesUnder(profiles).entries()) {
    const { dimensions, attributes, variables } = await loadAtmPrf(path);
    const stride = Math.ceil(dimensions.MSL_alt / LEVELS);
    const thinned = variables
      .filter(({ name }) => ["MSL_alt", "Ref", "Pres", "Temp"].includes(name))
      .map((variable) => ({ ...variable, data: variable.data.filter((_, level) => level % stride === 0) }));
    for (const receiver of receivers) {
      writeClassic(join(folder, receiver, `atmPrf_${i}_simulated_nc`), {
        dimensions: { MSL_alt: thinned[0].data.length },
        attributes: { ...attributes, fileStamp: receiver + attributes.fileStamp.slice(4) },
        variables: thinned,
      });
    }
  }
}

function compare(title, labels, jobs, runs) {
  const [few, many] = measure(jobs, runs);
  const [time, memory] = [many.seconds / few.seconds, many.megabytes / few.megabytes];
  console.log(`${title}, median of ${runs}`);
  const [first, second] = labels(jobs.map(({ out }) => reportIn(out)));
  show(first, few);
  show(second, many);
  line("time", `${time.toFixed(2)} times ${against(`at most ${MOST_TIME}`, time <= MOST_TIME)}`);
  line("memory", `${memory.toFixed(2)} times ${against(`at most ${MOST_MEMORY}`, memory <= MOST_MEMORY)}`);
}

export async function benchGrowth(settings) {
  const { work, scale, runs } = settings;
  const whole = await season(settings);
  const receivers = await input(settings, "ten-receivers", (folder) => writeReceivers(folder, whole.profiles));
  const withSteps = (repeats) =>
    input(settings, `coarse-reference-${repeats}`, async (folder) => {
      const mesh = { latitudeStepDeg: 5, longitudeStepDeg: scale < 1 ? 30 : 5, repeats };
      for (const path of filesIn(whole.reference)) await resample(path, join(folder, basename(path)), mesh);
    });
  const small = { profiles: join(receivers, "SIM0"), reference: await withSteps(1), out: join(work, "out-small") };
  const large = (change) => [building(small), building({ ...small, ...change, out: join(work, "out-large") })];
  const used = (name) => reportIn(join(work, name)).profiles.used;

  const counts = (reports) => reports.map(({ profiles }) => `${profiles.used} used`);
  compare(
    `ten times the profiles (atmPrf of ${LEVELS} levels, 5° reference)`,
    counts,
    large({ profiles: receivers }),
    runs,
  );
  check("ten times as many profiles were used", used("out-large") === FACTOR * used("out-small"));

  const steps = () => ["368 steps", "3680 steps"];
  compare("ten times the time steps (5° reference)", steps, large({ reference: await withSteps(FACTOR) }), runs);
  check("as many profiles were used, to within 1 %", Math.abs(used("out-large") / used("out-small") - 1) < 0.01);
}
