// Makes src/science/retrieval/background/msis-table.ts from Orekit's NRLMSISE-00, or checks the built table against it.
//
//   micromamba create -y -p /tmp/orekit -c conda-forge orekit
//   node scripts/msis/table.mjs /tmp/orekit
//   npm run build && node scripts/msis/table.mjs /tmp/orekit --check
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { globSync } from "tinyglobby";

const [prefix, check] = process.argv.slice(2);
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const series = (count, valueAt) => Array.from({ length: count }, (_, k) => valueAt(k));
const TURN = 2 * Math.PI;
/** N = k1·p/T = k1·R·ρ, with k1 = 0.776 K/Pa. */
const N_PER_DENSITY = 0.776 * 287.05;

/** ln N at each altitude, for each of `points`: days since New Year, latitude and longitude. */
function logRefractivity(points, altitudesKm) {
  const classes = mkdtempSync(join(tmpdir(), "msis-"));
  try {
    const jars = globSync("lib/python*/site-packages/orekit/*.jar", { cwd: prefix, absolute: true });
    const path = [classes, ...jars].join(delimiter);
    execFileSync(join(prefix, "bin/javac"), ["-cp", path, "-d", classes, here("Densities.java")]);
    const input = points.map((point) => point.join(" ")).join("\n");
    const options = { input, encoding: "utf8", maxBuffer: 1e9 };
    const output = execFileSync(join(prefix, "bin/java"), ["-cp", path, "Densities", ...altitudesKm], options);
    const rows = output.trim().split("\n");
    return rows.map((row) => row.split(" ").map((density) => Math.log(N_PER_DENSITY * density)));
  } finally {
    rmSync(classes, { recursive: true });
  }
}

function makeTable() {
  const altitudesKm = series(66, (k) => 2 * k);
  // On this even grid of the four angles the terms are orthogonal, so each is a plain projection.
  const samples = series(9 * 12 * 4 * 6, (i) => {
    const [day, colatitude] = [Math.floor(((i % 9) * 365) / 9), (Math.PI * ((Math.floor(i / 9) % 12) + 0.5)) / 12];
    const [east, solar] = [(Math.floor(i / 108) % 4) / 4, Math.floor(i / 432) / 6];
    return {
      point: [day + ((solar - east + 1) % 1), 90 - (360 * colatitude) / TURN, 360 * east],
      angles: [(TURN * (i % 9)) / 9, colatitude, TURN * east, TURN * solar],
    };
  });
  const logs = logRefractivity(
    samples.map(({ point }) => point),
    altitudesKm,
  );
  const harmonic = (order, angle) => (order < 0 ? Math.sin(-order * angle) : Math.cos(order * angle));
  const waves = [[0, 0], ...[1, -1].map((order) => [order, 0]), ...[1, -1, 2, -2].map((order) => [0, order])];
  const rows = [];
  for (const [east, solar] of waves) {
    for (const season of [0, 1, -1, 2, -2]) {
      for (let n = 0; n <= 8; n++) {
        // A wave that goes once round the Earth changes its sign across the pole.
        const orders = [season, (east + solar) % 2 === 0 ? n : -n - 1, east, solar];
        const term = samples.map(({ angles }) => angles.reduce((all, angle, j) => all * harmonic(orders[j], angle), 1));
        const squares = term.reduce((sum, value) => sum + value * value, 0);
        const values = altitudesKm.map((_, z) => term.reduce((sum, value, i) => sum + value * logs[i][z], 0) / squares);
        const rms = Math.max(...values.slice(0, 43).map(Math.abs)) * Math.sqrt(squares / samples.length);
        if (rms > 0.002) rows.push([...orders, ...values.map((value) => Math.round(1e4 * value))].join(" "));
      }
    }
  }
  writeFileSync(
    here("../../src/science/retrieval/background/msis-table.ts"),
    `// Made by scripts/msis/table.mjs from the output of NRLMSISE-00 (Picone, Hedin, Drob and Aikin; US Naval Research
// Laboratory) as implemented in Orekit 13.1 (CS GROUP, Apache-2.0), with F10.7 = 150 and Ap = 4. msis.ts explains it.
export const MSIS_TABLE: string = \`${rows.join("\n")}\`;
`,
  );
  console.log(`${rows.length} terms`);
}

async function checkTable() {
  const { msisAt } = await import("../../dist/science/retrieval/background/msis.js");
  const altitudesKm = series(11, (k) => 30 + 5 * k);
  const spread = (i, prime) => (i * Math.sqrt(prime)) % 1;
  const points = series(2000, (i) => [365 * spread(i, 2), 180 * spread(i, 3) - 90, 360 * spread(i, 5) - 180]);
  const errors = logRefractivity(points, altitudesKm).map((logs, i) => {
    const [day, latitudeDeg, longitudeDeg] = points[i];
    const { altitudeM, refractivity } = msisAt({ timeMs: Date.UTC(2003, 0) + 864e5 * day, latitudeDeg, longitudeDeg });
    return logs.map((log, z) => 100 * (refractivity[altitudeM.indexOf(1000 * altitudesKm[z])] / Math.exp(log) - 1));
  });
  console.log("km, rms %, largest %");
  for (const [z, km] of altitudesKm.entries()) {
    const sizes = errors.map((row) => Math.abs(row[z]));
    console.log(km, (Math.hypot(...sizes) / Math.sqrt(sizes.length)).toFixed(2), Math.max(...sizes).toFixed(2));
  }
}

if (!prefix) throw new Error("Name the folder in which conda-forge's orekit is installed.");
await (check ? checkTable() : makeTable());
