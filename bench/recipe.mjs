// The `monthly-record` recipe beside the default one, on the season and its reference.
import { join } from "node:path";
import { season } from "./inputs.mjs";
import { against, building, check, filesIn, line, measure, show } from "./measure.mjs";

const MOST_RATIO = 3;

export async function benchRecipe(settings) {
  const { work, runs } = settings;
  const inputs = await season(settings);
  const jobs = [
    building({ ...inputs, period: "months", out: join(work, "out-record"), flags: ["--product", "monthly-record"] }),
    building({ ...inputs, out: join(work, "out-default") }),
  ];
  const [record, plain] = measure(jobs, runs);
  const ratio = record.seconds / plain.seconds;
  console.log(`the season, old CDS layout, median of ${runs}`);
  show("monthly-record", record);
  show("default", plain);
  line("ratio", `${ratio.toFixed(2)} ${against(`at most ${MOST_RATIO}`, ratio <= MOST_RATIO)}`);
  check(
    "the record has three months",
    filesIn(jobs[0].out).filter((path) => path.endsWith("_report.json")).length === 3,
  );
}
