import { fileError } from "../errors.js";
import { findFiles } from "./inputs.js";
import type { Inputs } from "./options.js";

/**
 * The paths of the products among some inputs. A folder gives what is named as ours, and reports and events that a
 * glob caught are passed over. Where a product is there in both formats, its NetCDF file stands for it.
 */
export async function findProducts(inputs: Inputs): Promise<string[]> {
  const paths = (await findFiles(inputs))
    .filter(({ path, named }) =>
      named ? !/_(report\.json|events\.csv)$/.test(path) : /(^|[\\/])champclim_[^\\/]+\.(nc|zarr)$/.test(path),
    )
    .map(({ path }) => path.replace(/[\\/]+$/, ""));
  if (paths.length === 0) throw fileError(inputs, "there are no products here. Give what champclim build wrote");
  const all = new Set(paths);
  return paths.filter((path) => !(path.endsWith(".zarr") && all.has(path.replace(/\.zarr$/, ".nc"))));
}
