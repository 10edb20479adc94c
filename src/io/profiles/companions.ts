// GFZ gives an occultation as two files, which must be read together whether they lie in a folder or in an archive.
import { existsSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { asDamage } from "../../base/errors.js";
import { type ByteSource, fileSource, readBytes } from "../containers/bytes.js";
import { signatureOfBytes } from "../containers/signature.js";
import { decodeText } from "../containers/text.js";

/** Real files are below 100 kB. */
export const MAX_COMPANION_BYTES = 4 * 2 ** 20;

const ENDING = /\.(dat|dsc)(\.gz)?$/i;

export const isGfzData = (source: ByteSource): boolean =>
  /^\s*#\s*number\s+of\s+header\s+lines/i.test(readBytes(source, 0, 80).toString());

/** Which of the two a file is, if either, and the path that they share. */
export function companionOf(
  source: ByteSource,
  path: string,
): { role: "data" | "description"; stem: string } | undefined {
  const ending = ENDING.exec(path);
  if (!ending || source.size > MAX_COMPANION_BYTES) return undefined;
  const stem = path.slice(0, ending.index);
  if (ending[1].toLowerCase() === "dat") return isGfzData(source) ? { role: "data", stem } : undefined;
  return /PRODUCT_ID|occultation|curvature|quality flag/i.test(decodeText(readBytes(source, 0, 4096)))
    ? { role: "description", stem }
    : undefined;
}

export function findBeside(stem: string, ending: "dat" | "dsc"): string | undefined {
  return [ending, ending.toUpperCase(), `${ending}.gz`].map((one) => `${stem}.${one}`).find((path) => existsSync(path));
}

/** The description that is read with a file, going by names alone. */
export function descriptionPathOf(path: string): string | undefined {
  const ending = ENDING.exec(path);
  return ending?.[1].toLowerCase() === "dat" ? findBeside(path.slice(0, ending.index), "dsc") : undefined;
}

export function descriptionBeside(stem: string): Uint8Array | undefined {
  const path = findBeside(stem, "dsc");
  if (path === undefined) return undefined;
  const source = fileSource(path);
  try {
    const bytes = readBytes(source, 0, MAX_COMPANION_BYTES);
    return signatureOfBytes(bytes) === "gzip" ? gunzipSync(bytes, { maxOutputLength: MAX_COMPANION_BYTES }) : bytes;
  } catch (error) {
    throw asDamage(error, "its .dsc file is damaged. Download or copy that again");
  } finally {
    source.close();
  }
}
