// Time and memory with a reference of ERA5's full size: a day of the season's field, repeated to 0.25° on 37 levels.
import { join } from "node:path";
import { inflatingChunks, inNewLayout, input, resample, season } from "./inputs.mjs";
import { against, building, check, filesIn, line, measure, moving, reportIn, show } from "./measure.mjs";

const [STEP_CPU_SECONDS, MEMORY_MB] = [1, 2000];
const PACKED = "packed NetCDF-3";
const DAY = { period: "2003-06-01/2003-06-02", steps: 4 };

export async function fullSizeLayouts(settings, whole, stepDeg) {
  const mesh = { latitudeStepDeg: stepDeg, longitudeStepDeg: stepDeg, steps: DAY.steps };
  const old = await input(settings, "full-size", (folder) =>
    resample(filesIn(whole.reference)[0], join(folder, "simulated_day.nc"), mesh),
  );
  return {
    [PACKED]: old,
    "netCDF's own chunks": await inNewLayout(settings, "full-size-own-chunks", old, "--library-chunks"),
    "a step a chunk": await inNewLayout(settings, "full-size-step-chunks", old),
  };
}

export async function benchFullSize(settings) {
  const whole = await season(settings);
  const stepDeg = settings.scale < 1 ? 2 : 0.25;
  const layouts = await fullSizeLayouts(settings, whole, stepDeg);
  console.log(`${stepDeg}°, 37 levels, ${DAY.steps} steps, median of ${settings.runs}`);
  const [profiles, out] = [filesIn(whole.profiles)[0], join(settings.work, "out-full-size")];
  // Starting, compiling and writing are paid once, however many steps there are.
  const [fixed] = measure([building({ profiles, reference: whole.reference, period: DAY.period, out })], settings.runs);
  show("the same day at 2.5°", fixed);
  const results = [];
  for (const [name, reference] of Object.entries(layouts)) {
    const [result] = measure([building({ profiles, reference, period: DAY.period, out })], settings.runs);
    show(name, result);
    const [all, each] = [0, fixed.cpuSeconds].map((less) => (result.cpuSeconds - less) / DAY.steps);
    line("  a step", `${all.toFixed(2)} s of CPU ${against(`${STEP_CPU_SECONDS} s`, all <= STEP_CPU_SECONDS)}`);
    line("  beyond 2.5°", `${each.toFixed(2)} s of CPU a step`);
    const [files] = measure([moving(filesIn(reference), settings.work, 0)], 1);
    line("  the file alone", `${(files.cpuSeconds / DAY.steps).toFixed(2)} s of CPU a step`);
    if (name !== PACKED) {
      const [floor] = measure([await inflatingChunks(settings, reference)], 1);
      line("  libdeflate-gunzip", `${(floor.cpuSeconds / DAY.steps).toFixed(2)} s of CPU a step`);
    }
    results.push({ ...result, used: reportIn(out).profiles.used });
  }
  const most = Math.max(...results.map(({ megabytes }) => megabytes));
  line("peak memory", `${most.toFixed(0)} MB ${against(`under ${MEMORY_MB}`, most < MEMORY_MB)}`);
  check(
    "each layout used as many profiles",
    results.every(({ used }) => used === results[0].used),
  );
}
