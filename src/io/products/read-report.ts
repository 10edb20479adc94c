import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { asDamage, blame } from "../../base/errors.js";
import type { Product } from "../../science/climatology/product.js";
import { type Report, reportName } from "./report.js";

/** The report of a product's build. There is none if it is not beside the product, or is that of another build. */
export function readReport({ path: productPath, periodName, attributes }: Product): Report | undefined {
  const path = join(dirname(productPath), reportName(periodName.replace(/[\\/]/g, "")));
  if (!existsSync(path)) return undefined;
  try {
    const report: Report | null = JSON.parse(readFileSync(path, "utf8"));
    const ours = report?.input_digest === attributes.input_digest;
    return ours && report?.profiles?.used === Number(attributes.profiles_used) ? report : undefined;
  } catch (error) {
    throw blame(path, asDamage(error, "it is not JSON. Build the period again, or move it away"));
  }
}
