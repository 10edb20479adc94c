// What the targets of the JSON definition files share.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export function shipped(folder) {
  const url = new URL(`../../${folder}/`, import.meta.url);
  return readdirSync(url)
    .sort()
    .map((name) => readFileSync(new URL(name, url)));
}

export function saved(bytes, folder) {
  const path = join(folder, "case.json");
  writeFileSync(path, bytes);
  return path;
}
