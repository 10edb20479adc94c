// The drawing that `compare` does in a worker thread.
import { comparisonOf } from "../figures/comparison.js";
import { loadCoastlines } from "../figures/node/assets.js";
import { toSvg } from "../figures/svg.js";
import { readProduct } from "../product/read.js";

export async function drawComparison({ path, quantities }: { path: string; quantities: string[] }): Promise<string[]> {
  const product = await readProduct(path);
  return quantities.map((quantity) => toSvg(comparisonOf(product, quantity, loadCoastlines)));
}
