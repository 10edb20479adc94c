import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileError } from "../../base/errors.js";
import type { Inputs } from "../../base/options.js";
import { CATALOGUE_FILE, PRODUCTS_FOLDER } from "../../display/site/catalogue.js";
import { findFiles } from "./inputs.js";

function isInSite(path: string): boolean {
  const folder = dirname(resolve(path));
  return basename(folder) === PRODUCTS_FOLDER && existsSync(join(folder, "..", CATALOGUE_FILE));
}

/**
 * The paths of the products among some inputs. A folder gives what is named as ours, and reports and events that a
 * glob caught are passed over. Where a product is there in both formats, its NetCDF file stands for it. A site's
 * copy of a product is passed over if the product itself is there.
 */
export async function findProducts(inputs: Inputs): Promise<string[]> {
  const paths = (await findFiles(inputs))
    .filter(({ path, named }) =>
      named ? !/_(report\.json|events\.csv)$/.test(path) : /(^|[\\/])champclim_[^\\/]+\.(nc|zarr)$/.test(path),
    )
    .map(({ path }) => path.replace(/[\\/]+$/, ""));
  if (paths.length === 0) throw fileError(inputs, "there are no products here. Give what champclim build wrote");
  const all = new Set(paths);
  const stemOf = (path: string): string => basename(path).replace(/\.(nc|zarr)$/, "");
  const originals = new Set(paths.filter((path) => !isInSite(path)).map(stemOf));
  return paths
    .filter((path) => !(path.endsWith(".zarr") && all.has(path.replace(/\.zarr$/, ".nc"))))
    .filter((path) => !(isInSite(path) && originals.has(stemOf(path))));
}
