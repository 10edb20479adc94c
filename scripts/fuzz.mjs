// Fuzzes the parsers at length, under a cap on memory and a watchdog. It needs `npm run build` first.
//
//   node scripts/fuzz.mjs [target...] [--cases 100000] [--seed 1] [--first 0]
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { fuzz, targetNames, targetUrl } from "../test/fuzz/harness.mjs";

const defaults = { cases: "100000", seed: "1", first: "0" };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: Object.fromEntries(Object.keys(defaults).map((name) => [name, { type: "string", default: defaults[name] }])),
});
if (positionals.some((name) => !targetNames().includes(name)) || !Object.values(values).every((n) => /^\d+$/.test(n))) {
  console.error(`Options take whole numbers, and the targets are ${targetNames().join(", ")}.`);
  process.exit(2);
}
const [cases, seed, first] = [values.cases, values.seed, values.first].map(Number);

let kept;
for (const name of positionals.length > 0 ? positionals : targetNames()) {
  const started = Date.now();
  const { results, refusals, faults } = await fuzz(targetUrl(name), { cases, seed, first });
  const seconds = Math.round((Date.now() - started) / 1000);
  console.log(`${name}: ${results} results, ${refusals} refusals, ${faults.length} faults in ${seconds} s`);
  for (const { index, fault, bytes } of faults) {
    kept ??= mkdtempSync(join(tmpdir(), "champclim-faults-"));
    const path = join(kept, `${name}-${index}`);
    writeFileSync(path, bytes);
    console.log(`  ${path} (again with: ${name} --seed ${seed} --first ${index} --cases 1)`);
    console.log(fault.split("\n").slice(0, 4).join("\n").replace(/^/gm, "    "));
    process.exitCode = 1;
  }
}
