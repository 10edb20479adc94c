import { isUtf8 } from "node:buffer";

/**
 * The encoding of a text file, from its first bytes: a byte-order mark, else the zeros of UTF-16, else UTF-8 if it is
 * valid, else the Windows code page. Only names depend on that last guess, never numbers.
 */
export function encodingOf(head: Uint8Array): string {
  if ((head[0] === 0xff && head[1] === 0xfe) || (head[0] > 0 && head[1] === 0)) return "utf-16le";
  if ((head[0] === 0xfe && head[1] === 0xff) || (head[0] === 0 && head[1] > 0)) return "utf-16be";
  const wholeCharacters = head.subarray(0, head.findLastIndex((byte) => byte < 0x80) + 1);
  return isUtf8(wholeCharacters) ? "utf-8" : "windows-1252";
}

/** Text without its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}
