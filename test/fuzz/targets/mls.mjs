import { readFileSync } from "node:fs";
import { join } from "node:path";
import { mlsFile } from "../../support/soundings.mjs";

export { parse } from "../soundings.mjs";

export const briefCases = 40;
export const fixtures = async (folder) => [readFileSync(await mlsFile(join(folder, "mls.he5"), [{}, { status: 1 }]))];
