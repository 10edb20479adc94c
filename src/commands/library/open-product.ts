import { blame } from "../../base/errors.js";
import { checkOptions } from "../../base/option-names.js";
import type { JobOptions } from "../../base/options.js";
import { withDataset } from "../../io/containers/open.js";
import { readSingles, readValues } from "../../io/containers/packing.js";
import { type GriddedProduct, griddedProduct, type StoredVariable } from "../../io/products/gridded-product.js";
import { checkProduct } from "../../io/products/read.js";

/** Reads the whole of a product, a record or a difference, in NetCDF or Zarr. */
export async function openProduct(path: string, options: Pick<JobOptions, "signal"> = {}): Promise<GriddedProduct> {
  checkOptions("openProduct", options, { signal: true });
  try {
    return await withDataset(path, async (dataset) => {
      checkProduct(dataset);
      const stored: StoredVariable[] = [];
      for (const variable of dataset.variables.values()) {
        options.signal?.throwIfAborted();
        const { name, type, dimensions, shape, attributes } = variable;
        if (type === "text" || type === "other") continue;
        const data = await (type === "int32"
          ? variable.read()
          : type === "float32"
            ? readSingles(variable)
            : readValues(variable));
        stored.push({ name, dimensions, shape, attributes, data });
      }
      return griddedProduct(dataset.attributes, stored);
    });
  } catch (error) {
    options.signal?.throwIfAborted();
    throw blame(path, error);
  }
}
