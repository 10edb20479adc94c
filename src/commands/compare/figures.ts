// The drawing that `compare` does in a worker thread.
import { comparisonOf } from "../../display/figures/comparison.js";
import { loadCoastlines } from "../../display/figures/node/assets.js";
import { toSvg } from "../../display/figures/svg.js";
import { readProduct } from "../../io/products/read.js";

export async function drawComparison({ path, quantities }: { path: string; quantities: string[] }): Promise<string[]> {
  const product = await readProduct(path);
  return quantities.map((quantity) => toSvg(comparisonOf(product, quantity, loadCoastlines)));
}
