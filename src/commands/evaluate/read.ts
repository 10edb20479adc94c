import { blame } from "../../base/errors.js";
import { readProduct } from "../../io/products/read.js";
import { isNeeded, type Section, sectionOf } from "../../science/validation/evaluation.js";

/** Runs in a worker thread. */
export async function readSection(path: string): Promise<Section> {
  const product = await readProduct(path, isNeeded);
  try {
    return sectionOf(product);
  } catch (error) {
    throw blame(path, error);
  }
}
