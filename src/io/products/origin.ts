// Which build a product is of.
import { statSync } from "node:fs";
import { blame, isDamage } from "../../base/errors.js";
import { withDataset } from "../containers/open.js";

export interface Origin {
  /** See `buildOf`. */
  build: string;
  /** The time that the product states, to the second, and that of its file or folder. */
  createdMs: number;
  modifiedMs: number;
}

/** Text that is the same for all that one release makes of a period from the same inputs and settings, on any grid. */
export function buildOf(attributes: Record<string, unknown>): string {
  const settings = String(attributes.champclim_settings).replace(/"grid":"(\\.|[^"\\])*",?/, "");
  return [attributes.champclim_version, attributes.input_digest, settings].join("\n");
}

/** Undefined for what is damaged or is no product, which whoever reads it will say. */
export async function originOf(path: string): Promise<Origin | undefined> {
  try {
    const attributes = await withDataset(path, async (dataset) => dataset.attributes);
    if (attributes.champclim_settings === undefined) return undefined;
    const createdMs = Date.parse(String(attributes.date_created)) || 0;
    return { build: buildOf(attributes), createdMs, modifiedMs: statSync(path).mtimeMs };
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw blame(path, error);
  }
}
