// `champclim retrieve` beside the bare NumPy chain, from simulated atmPhs files to a CSV table.
import { join } from "node:path";
import { simulate } from "../dist/index.js";
import { readProfileFile } from "../dist/io/profiles/read-files.js";
import { valueAtLevel } from "../dist/science/physics/interpolation.js";
import { input } from "./inputs.mjs";
import { against, CHAMPCLIM, check, filesIn, line, measure, PYTHON, show } from "./measure.mjs";

const TARGET = 6;
/** Events a second on two cores. */
const RATES = { geometric: 100, wave: 15 };
/** The two chains use different backgrounds, which shows above these levels. */
const LEVELS_M = Array.from({ length: 21 }, (_, k) => 10_000 + 500 * k);

const read = async (path) => (await readProfileFile({ path, named: true }, (profile) => profile)).items;
const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

function compare(ours, theirs, name) {
  const pairs = ours.map((one) => [one, theirs.find((other) => other.id.includes(one.id))]);
  const at = (profile, quantity, z) =>
    profile ? valueAtLevel(profile.altitudeM, profile.values[quantity], z, quantity > 0) : Number.NaN;
  const over = (difference) => rms(pairs.flatMap(([one, other]) => LEVELS_M.map((z) => difference(one, other, z))));
  const kelvin = over((one, other, z) => at(one, 0, z) - at(other, 0, z));
  const percent = over((one, other, z) => 100 * (at(one, 1, z) / at(other, 1, z) - 1));
  line(`from ${name}`, `${kelvin.toFixed(3)} K and ${percent.toFixed(4)} % (rms, 10 to 20 km)`);
  check(`the profiles are within 0.3 K and 0.1 % of ${name}`, kelvin < 0.3 && percent < 0.1);
}

export async function benchRetrieval({ work, baseline, runs = 3, events = 480 }) {
  const folder = await input({ work }, `retrieval-${events}`, (out) =>
    simulate({ out, events, mission: "metop", period: "2007" }),
  );
  // The NumPy chain does not search folders within folders.
  const days = filesIn(join(folder, "phase"));
  const job = (program, name, ...flags) => {
    const out = join(work, name);
    return { command: [...program, "retrieve", ...days, "--out", out, ...flags], out };
  };
  const jobs = [job(CHAMPCLIM, "retrieved.csv"), job(CHAMPCLIM, "retrieved.arrow")];
  if (baseline) jobs.push(job([PYTHON, baseline], "retrieved-by-numpy.csv"));
  const [csv, arrow, numpy] = measure(jobs, runs);
  show(`${events} events to CSV`, csv);
  show("to Arrow", arrow);
  const showRate = (name, { seconds }, target) => {
    const rate = events / seconds;
    line(name, `${rate.toFixed(0)} events a second ${against(String(target), rate >= target)}`);
  };
  showRate("the default scheme", arrow, RATES.geometric);
  const ours = await read(jobs[0].out);
  check(`all ${events} are retrieved`, ours.filter(({ altitudeM }) => altitudeM.length > 0).length === events);
  line("flagged", String(ours.filter(({ qualityFlag }) => qualityFlag !== 0).length));
  compare(ours, await read(join(folder, "truth.csv")), "the truth");
  for (const [optics, target] of Object.entries(RATES)) {
    const [modern] = measure([job(CHAMPCLIM, "modern.arrow", "--scheme", "modern", "--optics", optics)], runs);
    showRate(`modern, ${optics}`, modern, target);
  }
  if (!numpy) return;
  const ratio = numpy.seconds / csv.seconds;
  show("NumPy", numpy);
  line("ratio", `${ratio.toFixed(1)}× ${against(`${TARGET}×`, ratio >= TARGET)}`);
  compare(ours, await read(jobs[2].out), "NumPy");
}
