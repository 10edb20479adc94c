// Peak memory with a reference of ERA5's full size: a day of the season's field, repeated to 0.25° on 37 levels.
import { join } from "node:path";
import { inNewLayout, input, resample, season } from "./inputs.mjs";
import { against, building, check, filesIn, line, measure, reportIn, show } from "./measure.mjs";

const MEMORY_MB = 2000;
const DAY = { period: "2003-06-01/2003-06-02", steps: 4 };

export async function benchFullSize(settings) {
  const whole = await season(settings);
  const stepDeg = settings.scale < 1 ? 2 : 0.25;
  const mesh = { latitudeStepDeg: stepDeg, longitudeStepDeg: stepDeg, steps: DAY.steps };
  const old = await input(settings, "full-size", (folder) =>
    resample(filesIn(whole.reference)[0], join(folder, "simulated_day.nc"), mesh),
  );
  const layouts = {
    "packed NetCDF-3": old,
    "netCDF's own chunks": await inNewLayout(settings, "full-size-own-chunks", old, "--library-chunks"),
    "a step a chunk": await inNewLayout(settings, "full-size-step-chunks", old),
  };
  console.log(`${stepDeg}°, 37 levels, ${DAY.steps} steps, one run`);
  const [profiles, out] = [filesIn(whole.profiles)[0], join(settings.work, "out-full-size")];
  const results = Object.entries(layouts).map(([name, reference]) => {
    const [result] = measure([building({ profiles, reference, period: DAY.period, out })], 1);
    show(name, result);
    return { ...result, used: reportIn(out).profiles.used };
  });
  const most = Math.max(...results.map(({ megabytes }) => megabytes));
  line("peak memory", `${most.toFixed(0)} MB ${against(`under ${MEMORY_MB}`, most < MEMORY_MB)}`);
  check(
    "each layout used as many profiles",
    results.every(({ used }) => used === results[0].used),
  );
}
