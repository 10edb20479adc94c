import { fileURLToPath } from "node:url";

/** The path of something that ships with the package, such as `grids`. */
export function packagePath(name: string): string {
  return fileURLToPath(new URL(`../../${name}`, import.meta.url));
}

export { VERSION } from "../base/version.js";
