import { blame } from "../../base/errors.js";
import { readProduct } from "../../io/products/read.js";
import { isNeeded, type Section, sectionOf } from "../../science/validation/evaluation.js";

/** Runs in a worker thread. A product with longitudes or pressure levels, or a record of many periods, has no section. */
export async function readSection(path: string): Promise<{ section: Section; startMs: number } | undefined> {
  const product = await readProduct(path, isNeeded);
  if (product.axes.lon || product.axes.plev || product.times.length !== 1) return undefined;
  try {
    return { section: sectionOf(product), startMs: product.times[0].startMs };
  } catch (error) {
    throw blame(path, error);
  }
}
