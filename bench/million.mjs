// A million profiles from Arrow tables: the season as 71 receivers would have measured it, on about 100 levels.
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { readProfileFile } from "../dist/io/profiles/read-files.js";
import { writeArrow } from "../dist/io/profiles/tables/arrow-writer.js";
import { filesUnder } from "./atmprf.mjs";
import { input, season } from "./inputs.mjs";
import {
  against,
  building,
  CHAMPCLIM,
  check,
  filesIn,
  line,
  measure,
  moving,
  reportIn,
  SCRATCH_BYTES,
  show,
} from "./measure.mjs";

const [PROFILES, TABLES, LEVELS, BATCH] = [1_000_000, 10, 100, 2000];
const [BINNING_SECONDS, REFERENCE_SECONDS, MEMORY_MB, MOST_TIMES_BUILD] = [8, 20, 1000, 2];

function thinned(profile) {
  const stride = Math.ceil(profile.altitudeM.length / LEVELS);
  const thin = (values) => values.filter((_, level) => level % stride === 0);
  return { ...profile, altitudeM: thin(profile.altitudeM), values: profile.values.map(thin) };
}

async function writeTables(folder, source, total) {
  const originals = [];
  for (const path of filesUnder(source))
    originals.push(...(await readProfileFile({ path, named: true }, thinned)).items);
  // Copies at one time and place would share their model columns, which real receivers do not.
  const copy = (i) => {
    const [original, turn] = [originals[i % originals.length], Math.floor(i / originals.length)];
    const receiver = `S${turn + 100}`;
    const [timeMs, longitudeDeg] = [
      original.timeMs + 7000 * turn,
      ((original.longitudeDeg + 180 + 5.07 * turn) % 360) - 180,
    ];
    return { ...original, receiver, id: receiver + original.id.slice(4), timeMs, longitudeDeg };
  };
  for (let table = 0; table < TABLES; table++) {
    const [first, end] = [table, table + 1].map((share) => Math.round((share * total) / TABLES));
    await writeArrow(join(folder, `simulated_${table}.arrow`), {
      extras: [],
      rays: [],
      diagnostics: [],
      *batches() {
        for (let start = first; start < end; start += BATCH) {
          yield Array.from({ length: Math.min(BATCH, end - start) }, (_, i) => copy(start + i));
        }
      },
    });
  }
}

export async function million(settings) {
  const whole = await season(settings);
  const total = Math.round(PROFILES * settings.scale);
  const profiles = await input(settings, "million-spread", (folder) => writeTables(folder, whole.profiles, total));
  console.log(`${total} profiles of about ${LEVELS} levels in ${TABLES} Arrow tables`);
  return { total, profiles, reference: whole.reference };
}

const showMemory = ({ megabytes }) =>
  line("  peak memory", `${megabytes.toFixed(0)} MB ${against(`under ${MEMORY_MB}`, megabytes < MEMORY_MB)}`);

export async function benchMillion(settings) {
  const { total, profiles, reference } = await million(settings);
  const out = join(settings.work, "out-million");
  const { profile, sample } = SCRATCH_BYTES;
  for (const [name, target, inputs, bytes] of [
    ["binning alone", BINNING_SECONDS, { profiles }, profile],
    ["with the reference", REFERENCE_SECONDS, { profiles, reference }, profile + sample],
  ]) {
    const floor = moving(Object.values(inputs).flatMap(filesIn), settings.work, total * bytes);
    const [result, files] = measure([building({ ...inputs, out }), floor], settings.runs);
    const { seconds, cpuSeconds } = result;
    show(name, result);
    const busy = `${(cpuSeconds / seconds).toFixed(1)} of ${availableParallelism()} cores busy`;
    line("  time", `${busy} ${against(`${target} s`, seconds <= target)}`);
    showMemory(result);
    show("  the files alone", files);
    const { used, left_out } = reportIn(out).profiles;
    const counted = Object.values(left_out).reduce((sum, count) => sum + count, used);
    check(`all are accounted for, and over 90 % used (${used})`, counted === total && used > 0.9 * total);
  }
}

export async function benchValidate(settings) {
  const { total, profiles, reference } = await million(settings);
  const out = join(settings.work, "out-validate");
  const command = [...CHAMPCLIM, "validate", profiles, "--against", reference, "--period", "JJA2003", "--out", out];
  const jobs = [building({ profiles, reference, out: join(settings.work, "out-million") }), { command, out }];
  const [built, validated] = measure(jobs, settings.runs);
  show("build", built);
  const ratio = validated.seconds / built.seconds;
  show("validate", validated);
  line("  ratio", `${ratio.toFixed(2)} ${against(`at most ${MOST_TIMES_BUILD}`, ratio <= MOST_TIMES_BUILD)}`);
  showMemory(validated);
  const pairs = readFileSync(join(out, "pairs.csv"), "latin1").trimEnd().split("\n").length - 1;
  check(`over 90 % were compared with the reference (${pairs})`, pairs > 0.9 * total && pairs <= total);
}
