// The parts of a product that are not its values.

import { blame, onlyDamage } from "../../base/errors.js";
import type { Header } from "../../science/trends/header.js";
import { copyVariable, dimensionsOf, numericVariables } from "../containers/copy.js";
import type { OutputDataset } from "../containers/dataset.js";
import { withDataset } from "../containers/open.js";
import { BIN_CENTRES } from "../products/coordinates.js";
import { PRODUCT_VERSION_KEY } from "../products/metadata.js";
import { readProduct } from "../products/read.js";

export async function readHeader(path: string): Promise<Header> {
  const names: string[] = [];
  const { fields: _, ...product } = await readProduct(path, (name) => {
    names.push(name);
    return false;
  });
  return { ...product, names };
}

/** False for what is not NetCDF or Zarr too, and for a damaged file, which its reader will name. */
export async function isProduct(path: string): Promise<boolean> {
  try {
    return (
      (await withDataset(path, async ({ attributes }) => PRODUCT_VERSION_KEY in attributes).catch(onlyDamage)) ?? false
    );
  } catch (error) {
    throw blame(path, error);
  }
}

/** The axes and their bounds, with or without those of time. */
export async function readCoordinates(path: string, withTime: boolean): Promise<Omit<OutputDataset, "attributes">> {
  try {
    return await withDataset(path, async (dataset) => {
      const wanted = numericVariables(dataset).filter(
        ({ name, dimensions }) =>
          (dimensions[0] === name || name === BIN_CENTRES || dimensions.includes("bnds")) &&
          (withTime || !dimensions.includes("time")),
      );
      const variables = [];
      for (const variable of wanted) variables.push(await copyVariable(variable));
      return { dimensions: dimensionsOf(wanted), unlimited: "time", variables };
    });
  } catch (error) {
    throw blame(path, error);
  }
}
