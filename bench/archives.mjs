// The season as CDAAC serves it, a .tar.gz for each day, beside the loose files and the fastest gunzip that there is.
import { execFileSync } from "node:child_process";
import { basename, join } from "node:path";
import { input, season } from "./inputs.mjs";
import { against, building, check, filesIn, gunzipping, line, measure, sameValues, show } from "./measure.mjs";

const [MOST_RATIO, MEMORY_MB] = [1.3, 500];

export const dailyArchives = (settings, profiles) =>
  input(settings, "daily-archives", (folder) => {
    for (const day of filesIn(profiles))
      execFileSync("tar", ["--sort=name", "-czf", join(folder, `simulated_${basename(day)}.tar.gz`), "-C", day, "."]);
  });

export async function benchArchives(settings) {
  const { work, runs } = settings;
  const { profiles, reference } = await season(settings);
  const archives = await dailyArchives(settings, profiles);
  const jobs = [
    building({ profiles: archives, reference, out: join(work, "out-archives") }),
    building({ profiles, reference, out: join(work, "out-loose") }),
    gunzipping(filesIn(archives)),
  ];
  const [packed, loose, floor] = measure(jobs, runs);
  const ratio = packed.seconds / (loose.seconds + floor.seconds);
  console.log(`the season in ${filesIn(archives).length} archives, old CDS layout, median of ${runs}`);
  show("daily .tar.gz", packed);
  show("loose files", loose);
  show("libdeflate-gunzip", floor);
  line("ratio to those two", `${ratio.toFixed(2)} ${against(`at most ${MOST_RATIO}`, ratio <= MOST_RATIO)}`);
  line(
    "peak memory",
    `${packed.megabytes.toFixed(0)} MB ${against(`under ${MEMORY_MB}`, packed.megabytes < MEMORY_MB)}`,
  );
  check("the archives give the same bits as the loose files", await sameValues(jobs[0].out, jobs[1].out));
}
