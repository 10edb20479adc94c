import { readFileSync } from "node:fs";
import { inRepository } from "./products.js";

/** The fenced blocks of one language on a page of the manual, joined in their order. */
export function codeOf(page, language) {
  const text = readFileSync(inRepository(page), "utf8").replaceAll("\r\n", "\n");
  const blocks = [...text.matchAll(/^```(\w+)\n(.*?)^```/gms)].filter(([, name]) => name === language);
  if (blocks.length === 0) throw new Error(`${page} has no ${language} block`);
  return blocks.map(([, , code]) => code).join("");
}
