import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import * as zarr from "zarrita";
import { build } from "../../dist/index.js";
import { scratch } from "./scratch.js";

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** A Zarr product, read by zarrita and so by none of the code that wrote it. */
export async function openProduct(store) {
  const root = zarr.root({
    get: async (key) => (existsSync(join(store, key)) ? new Uint8Array(readFileSync(join(store, key))) : undefined),
  });
  const values = {};
  for (const name of readdirSync(store).filter((entry) => !entry.startsWith("."))) {
    values[name] = (await zarr.get(await zarr.open.v2(root.resolve(name), { kind: "array" }))).data;
  }
  const at = (name, altitudeM, lat, lon) => {
    const [m, j, i] = [values.altitude.indexOf(altitudeM), values.lat.indexOf(lat), values.lon?.indexOf(lon) ?? 0];
    if (Math.min(m, j, i) < 0) throw new Error(`no cell at ${altitudeM} m, ${lat}, ${lon}`);
    return values[name][(m * values.lat.length + j) * (values.lon?.length ?? 1) + i];
  };
  return { values, at, attributes: (await zarr.open.v2(root, { kind: "group" })).attrs };
}

/** Builds one zonal Zarr product for one day, unless the options say otherwise, and opens the first product. */
export async function built(options) {
  const warnings = [];
  const defaults = {
    period: "2003-07-01/2003-07-02",
    grids: ["zonal-18"],
    formats: ["zarr"],
    minCount: 1,
    jobs: 1,
    out: scratch(),
  };
  const result = await build({ ...defaults, onWarning: (warning) => warnings.push(warning), ...options });
  return {
    ...result,
    report: result.reports[0],
    warnings,
    ...(await openProduct(result.files.find((file) => file.endsWith(".zarr")))),
  };
}

export function champclim(args, options = {}) {
  return spawnSync(process.execPath, [inRepository("dist/cli/main.js"), ...args], { encoding: "utf8", ...options });
}

/** A digest of every file in some files and folders, by its name below them. */
export function contentsOf(paths) {
  const entries = (path, name) =>
    statSync(path).isDirectory()
      ? readdirSync(path).flatMap((entry) => entries(join(path, entry), `${name}/${entry}`))
      : [[name, createHash("sha256").update(readFileSync(path)).digest("hex")]];
  return Object.fromEntries(paths.flatMap((path) => entries(path, basename(path))));
}
