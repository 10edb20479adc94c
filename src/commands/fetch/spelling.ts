// Tells a source from a path. Every command loads this, so it imports next to nothing.
import { existsSync } from "node:fs";

/** A shipped name or a JSON file, a colon, and what to take. One letter before the colon is a drive. */
const NAMED = /^([a-z][a-z\d-]+|.+?\.json):(.*)$/is;

export function isAddress(input: string): boolean {
  return /^[a-z][a-z\d]+:\/\//i.test(input);
}

/** An existing path wins over a source of the same spelling. */
export function isSource(input: string): boolean {
  return (isAddress(input) || (NAMED.test(input) && !/[*?[{]/.test(input))) && !existsSync(input);
}

/** `cdaac:cosmic1/repro2013` has the name `cdaac` and two words. */
export function partsOf(input: string): { name: string; words: string[] } {
  const [, name, rest] = NAMED.exec(input) ?? ["", input, ""];
  return { name: /\.json$/i.test(name) ? name : name.toLowerCase(), words: rest.split("/").filter(Boolean) };
}
