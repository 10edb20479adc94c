import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { blame, codeOf, isMachineFault } from "../../base/errors.js";
import { withDataset } from "../containers/open.js";
import { EVENTS_MARK } from "./events.js";
import { PRODUCT_VERSION_KEY } from "./metadata.js";
import { REPORT_VERSION_KEY } from "./report.js";

/** Whether an existing path is a product or report of ours, and so may be replaced by a newer one. */
export async function isOurOutput(path: string): Promise<boolean> {
  const json = (file: string): object => JSON.parse(readFileSync(file, "utf8"));
  try {
    if (path.endsWith(".json")) return REPORT_VERSION_KEY in json(path);
    if (path.endsWith(".csv")) return readFileSync(path, "utf8").startsWith(EVENTS_MARK);
    if (statSync(path).isDirectory()) return PRODUCT_VERSION_KEY in json(join(path, ".zattrs"));
    return await withDataset(path, async ({ attributes }) => PRODUCT_VERSION_KEY in attributes);
  } catch (error) {
    if (isMachineFault(error) && !/^(ENOENT|EISDIR)$/.test(codeOf(error))) throw blame(path, error);
    return false;
  }
}
