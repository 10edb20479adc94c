// The parts of a product that are not its values.

import { blame, onlyDamage } from "../../base/errors.js";
import { periodOf } from "../../base/period.js";
import { COMPARED } from "../../science/trends/estimate.js";
import type { Header } from "../../science/trends/header.js";
import { meansAmong } from "../../science/trends/names.js";
import { copyVariable, dimensionsOf, numericVariables } from "../containers/copy.js";
import { type OutputDataset, requireVariable } from "../containers/dataset.js";
import { withDataset } from "../containers/open.js";
import { readSingles } from "../containers/packing.js";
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

/** The periods of a record that have means, each as the product that it was joined from. */
export async function periodsOfRecord(record: Header): Promise<Header[]> {
  const { path, times, attributes } = record;
  const quantities = meansAmong(record.names);
  const names = record.names.filter((name) => quantities.some((one) => COMPARED.some((end) => name === one + end)));
  const own = Object.fromEntries(Object.entries(attributes).filter(([name]) => !name.startsWith("champclim_record_")));
  try {
    return await withDataset(path, async (dataset) => {
      const periods: Header[] = [];
      for (const [step, span] of times.entries()) {
        let hasMeans = false;
        for (const quantity of quantities) {
          const mean = requireVariable(dataset, quantity);
          const slab = { start: mean.shape.map(() => 0).with(0, step), count: mean.shape.with(0, 1) };
          hasMeans ||= (await readSingles(mean, undefined, slab)).some(Number.isFinite);
        }
        const periodName = periodOf(span).name;
        if (hasMeans) periods.push({ ...record, attributes: own, names, periodName, times: [span], step });
      }
      return periods;
    });
  } catch (error) {
    throw blame(path, error);
  }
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

/** The axes and their bounds, and of time those of one step if that is given. */
export async function readCoordinates(path: string, step?: number): Promise<Omit<OutputDataset, "attributes">> {
  try {
    return await withDataset(path, async (dataset) => {
      const wanted = numericVariables(dataset).filter(
        ({ name, dimensions }) =>
          (dimensions[0] === name || name === BIN_CENTRES || dimensions.includes("bnds")) &&
          (step !== undefined || !dimensions.includes("time")),
      );
      const variables = [];
      for (const variable of wanted) {
        const { data, ...rest } = await copyVariable(variable);
        const size = variable.shape[1] ?? 1;
        const isTime = step !== undefined && variable.dimensions[0] === "time";
        variables.push({ ...rest, data: isTime ? data.slice(step * size, (step + 1) * size) : data });
      }
      return {
        dimensions: { ...dimensionsOf(wanted), ...(step !== undefined && { time: 1 }) },
        unlimited: "time",
        variables,
      };
    });
  } catch (error) {
    throw blame(path, error);
  }
}
