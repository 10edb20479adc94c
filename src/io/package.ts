import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The path of something that ships with the package, such as `grids`. */
export function packagePath(name: string): string {
  return fileURLToPath(new URL(`../../${name}`, import.meta.url));
}

export const VERSION: string = JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;
