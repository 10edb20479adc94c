// A million profiles from Arrow tables: the season as 71 receivers would have measured it, on about 100 levels.
import { join } from "node:path";
import { readProfileFile } from "../dist/io/profiles/read-files.js";
import { writeArrow } from "../dist/io/profiles/tables/arrow-writer.js";
import { filesUnder } from "./atmprf.mjs";
import { input, season } from "./inputs.mjs";
import { building, check, measure, reportIn, show } from "./measure.mjs";

const [PROFILES, TABLES, LEVELS, BATCH] = [1_000_000, 10, 100, 2000];

function thinned(profile) {
  const stride = Math.ceil(profile.altitudeM.length / LEVELS);
  const thin = (values) => values.filter((_, level) => level % stride === 0);
  return { ...profile, altitudeM: thin(profile.altitudeM), values: profile.values.map(thin) };
}

async function writeTables(folder, source, total) {
  const originals = [];
  for (const path of filesUnder(source))
    originals.push(...(await readProfileFile({ path, named: true }, thinned)).items);
  const copy = (i) => {
    const [original, receiver] = [originals[i % originals.length], `S${Math.floor(i / originals.length) + 100}`];
    return { ...original, receiver, id: receiver + original.id.slice(4) };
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

export async function benchMillion(settings) {
  const whole = await season(settings);
  const total = Math.round(PROFILES * settings.scale);
  const profiles = await input(settings, "million", (folder) => writeTables(folder, whole.profiles, total));
  const out = join(settings.work, "out-million");
  console.log(`${total} profiles of about ${LEVELS} levels in ${TABLES} Arrow tables, one run`);
  for (const reference of [undefined, whole.reference]) {
    show(reference ? "with the reference" : "binning alone", measure([building({ profiles, reference, out })], 1)[0]);
    const { used, left_out } = reportIn(out).profiles;
    const counted = Object.values(left_out).reduce((sum, count) => sum + count, used);
    check(`all are accounted for, and over 90 % used (${used})`, counted === total && used > 0.9 * total);
  }
}
