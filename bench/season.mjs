// A season of the thesis's size, beside a baseline program that does the same job.
import { join } from "node:path";
import { filesUnder } from "./atmprf.mjs";
import { inflatingChunks, inNewLayout, season } from "./inputs.mjs";
import {
  against,
  building,
  check,
  filesIn,
  line,
  measure,
  moving,
  PYTHON,
  pythonTool,
  SCRATCH_BYTES,
  show,
} from "./measure.mjs";

const MEMORY_MB = 500;

function agree(ours, theirs) {
  const variables = Object.values(JSON.parse(pythonTool("compare_products", ours, theirs)));
  return variables.length > 0 && variables.every(({ worst, missing_in_one }) => worst <= 1 && missing_in_one === 0);
}

export async function benchSeason(settings) {
  const { work, runs, baselines } = settings;
  const { profiles, reference: old } = await season(settings);
  const layouts = [
    { name: "old CDS layout (packed NetCDF-3)", reference: old, target: 5 },
    {
      name: "new CDS layout (deflated NetCDF-4), a step a chunk",
      reference: await inNewLayout(settings, "new-layout", old),
      target: 4,
    },
    // The baseline reads a step at a time, and would inflate each of these chunks dozens of times.
    {
      name: "new CDS layout, chunks of many steps",
      reference: await inNewLayout(settings, "new-layout-long-chunks", old, "--library-chunks"),
    },
  ];
  for (const { name, reference, target } of layouts) {
    const ours = building({ profiles, reference, out: join(work, "out-champclim") });
    const theirs = building({
      program: [PYTHON, baselines.build],
      profiles,
      reference,
      out: join(work, "out-baseline"),
    });
    const [own, other] = measure(baselines.build && target ? [ours, theirs] : [ours], runs);
    console.log(`${name}, median of ${runs}`);
    show("champclim", own);
    if (other) {
      const ratio = other.seconds / own.seconds;
      show("baseline", other);
      line("ratio", `${ratio.toFixed(2)} times as fast ${against(target, ratio >= target)}`);
    }
    const files = [...filesUnder(profiles), ...filesIn(reference)];
    const scratchBytes = files.length * (SCRATCH_BYTES.profile + SCRATCH_BYTES.sample);
    show("the files alone", measure([moving(files, work, scratchBytes)], 1)[0]);
    if (reference !== old) show("libdeflate-gunzip", measure([await inflatingChunks(settings, reference)], 1)[0]);
    line("peak memory", `${own.megabytes.toFixed(0)} MB ${against(`under ${MEMORY_MB}`, own.megabytes < MEMORY_MB)}`);
    if (baselines.build) check("the products agree with the baseline's", agree(ours.out, theirs.out));
  }
}
