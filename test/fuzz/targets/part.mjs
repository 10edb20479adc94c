import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openPart, readDekad } from "../../../dist/commands/build/parts/part-file.js";
import { restoreSettings } from "../../../dist/commands/build/settings.js";

const STORED = new URL("../../stored/parts-v1/", import.meta.url);

export const fixtures = () => readdirSync(STORED).map((name) => readFileSync(new URL(name, STORED)));

export function parse(bytes, folder) {
  const path = join(folder, "fuzzed.part");
  writeFileSync(path, bytes);
  const part = openPart(path);
  const settings = restoreSettings(part.header.settings, folder);
  for (const startMs of part.header.dekadsMs) readDekad(part, startMs, settings);
}
