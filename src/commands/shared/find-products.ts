import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileError } from "../../base/errors.js";
import type { Inputs, JobOptions } from "../../base/options.js";
import { someOf } from "../../base/words.js";
import { CATALOGUE_FILE, PRODUCTS_FOLDER } from "../../display/site/catalogue.js";
import { type Origin, originOf } from "../../io/products/origin.js";
import { localInputs } from "../fetch/local-inputs.js";
import { findFiles } from "./inputs.js";

type Hooks = JobOptions;

const stemOf = (path: string): string => basename(path).replace(/\.(nc|zarr)$/, "");

function isInSite(path: string): boolean {
  const folder = dirname(resolve(path));
  return basename(folder) === PRODUCTS_FOLDER && existsSync(join(folder, "..", CATALOGUE_FILE));
}

/** Of a product that is there in both formats, the NetCDF file, unless the Zarr store is of a later build. */
async function currentOf(netcdf: string, zarr: string, { onWarning }: Hooks): Promise<string> {
  const [a, b] = [await originOf(netcdf), await originOf(zarr)];
  if (!a || !b || (a.build === b.build && a.createdMs === b.createdMs)) return netcdf;
  const [later, earlier] =
    (b.createdMs - a.createdMs || b.modifiedMs - a.modifiedMs) > 0 ? [zarr, netcdf] : [netcdf, zarr];
  if (a.build !== b.build) onWarning?.(`${earlier} is of an earlier build than ${later}, and is left out.`);
  return later;
}

/** A build writes all its grids of a period into one folder, so those that lie together pass for one build. */
async function warnOfMixedBuilds(paths: string[], { onWarning }: Hooks): Promise<void> {
  const together = new Map<string, string[]>();
  for (const path of paths) {
    const key = join(dirname(path), stemOf(path).replace(/^champclim_.*_/, ""));
    together.set(key, [...(together.get(key) ?? []), path]);
  }
  for (const group of [...together.values()].filter(({ length }) => length > 1)) {
    const origins: (Origin | undefined)[] = [];
    for (const path of group) origins.push(await originOf(path));
    if (new Set(origins.flatMap((origin) => origin?.build ?? [])).size > 1)
      onWarning?.(`${someOf(group)} are not of one build: their inputs or settings differ.`);
  }
}

/**
 * The paths of the products among some inputs. A folder gives what is named as ours, and reports, tables and figures that a
 * glob caught are passed over. A product that is there in both formats is given once. A site's copy of a product is
 * passed over if the product itself is there.
 */
export async function findProducts(inputs: Inputs, hooks: Hooks): Promise<string[]> {
  const local = await localInputs({ ...hooks, inputs }, { roles: { inputs: undefined } });
  const found = (await findFiles(local.paths.inputs))
    .filter(({ path, named }) =>
      named
        ? !/(_report\.json|_events\.csv|regions(_\w+)?\.csv|\.svg)$/.test(path)
        : /(^|[\\/])champclim_[^\\/]+\.(nc|zarr)$/.test(path),
    )
    .map(({ path }) => path.replace(/[\\/]+$/, ""));
  if (found.length === 0) throw fileError(inputs, "there are no products here. Give what champclim build wrote");
  const originals = new Set(found.filter((path) => !isInSite(path)).map(stemOf));
  const all = new Set(found.filter((path) => !(isInSite(path) && originals.has(stemOf(path)))));
  const paths: string[] = [];
  for (const path of all) {
    const [netcdf, zarr] = [".nc", ".zarr"].map((ending) => path.replace(/\.(nc|zarr)$/, ending));
    if (netcdf === zarr || !all.has(netcdf) || !all.has(zarr)) paths.push(path);
    else if (path === netcdf) paths.push(await currentOf(netcdf, zarr, hooks));
  }
  await warnOfMixedBuilds(paths, hooks);
  return paths;
}
