// The kernel against zlib: the same bytes, or a refusal from both.
import { constants, deflateRawSync, inflateRawSync } from "node:zlib";
import { ContentError } from "../../../dist/base/errors.js";
import { memorySource } from "../../../dist/io/containers/bytes.js";
import { inflated } from "../../../dist/io/containers/inflate/stream.js";

export function fixtures() {
  const curve = Buffer.from(Float32Array.from({ length: 1500 }, (_, i) => Math.round(99 * Math.sin(i / 9)) / 7).buffer);
  const skewed = Uint8Array.from({ length: 40_000 }, (_, i) => Math.clz32(i & -i));
  const settings = [{ level: 0 }, { memLevel: 1 }, { strategy: constants.Z_FIXED }, { strategy: constants.Z_RLE }];
  return [
    ...settings.map((one) => deflateRawSync(curve, one)),
    deflateRawSync(skewed, { strategy: constants.Z_HUFFMAN_ONLY, memLevel: 9 }),
  ];
}

function attempt(run) {
  try {
    return run();
  } catch (error) {
    return error.message;
  }
}

export function parse(bytes) {
  const ours = attempt(() =>
    Buffer.concat(Array.from(inflated(memorySource(bytes), "raw"), (one) => Buffer.from(one))),
  );
  const theirs = attempt(() => inflateRawSync(bytes));
  if (typeof ours === "string" && ours === theirs) throw new ContentError(ours);
  if (typeof ours === "string" || typeof theirs === "string" || !ours.equals(theirs))
    throw new Error(`the kernel gives ${String(ours).slice(0, 50)}, and zlib ${String(theirs).slice(0, 50)}`);
}
