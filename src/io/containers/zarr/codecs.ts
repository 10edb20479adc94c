// Wraps the compressors of Zarr, so that a chunk cannot expand beyond its size and a checksum is really checked.
import { gunzipSync, inflateSync } from "node:zlib";
import { registry } from "zarrita";
import { ContentError } from "../../../base/errors.js";
import { decodeBlosc } from "./blosc.js";
import { type Json, objectOf } from "./metadata.js";

const GUARDED = "champclim.guarded";
const COMPRESSORS = ["blosc", "lz4", "zstd", "gzip", "zlib", "crc32c"];

interface Guard {
  inner: string;
  maxBytes: number;
}

interface Decoder {
  decode(bytes: Uint8Array): Uint8Array | Promise<Uint8Array>;
}

const CASTAGNOLI = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  return crc;
});

function withoutChecksum(bytes: Buffer): Uint8Array {
  let crc = -1;
  for (let i = 0; i < bytes.length - 4; i++) crc = CASTAGNOLI[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  if (~crc !== bytes.readInt32LE(bytes.length - 4)) throw new Error("a chunk's checksum is wrong");
  return bytes.subarray(0, -4);
}

/** The size that a compressed chunk declares. A Zstandard frame (RFC 8878) need not declare one. */
function declaredBytes(inner: string, bytes: Buffer): number {
  if (inner === "lz4") return bytes.readUInt32LE(0);
  if (inner === "blosc") return Math.max(bytes.readUInt32LE(4), bytes.readUInt32LE(8));
  const [sizeFlag, single] = [bytes.readUInt8(4) >> 6, (bytes[4] >> 5) & 1];
  const at = 6 - single + [0, 1, 2, 4][bytes[4] & 3];
  if (sizeFlag === 3) return Number(bytes.readBigUInt64LE(at));
  return sizeFlag === 0 && !single ? 0 : bytes.readUIntLE(at, 2 ** sizeFlag);
}

async function decode({ inner, maxBytes }: Guard, stored: Uint8Array): Promise<Uint8Array> {
  const bytes = Buffer.from(stored.buffer, stored.byteOffset, stored.length);
  if (inner === "crc32c") return withoutChecksum(bytes);
  if (inner === "gzip" || inner === "zlib") {
    return (inner === "gzip" ? gunzipSync : inflateSync)(bytes, { maxOutputLength: maxBytes, chunkSize: 2 ** 18 });
  }
  if (declaredBytes(inner, bytes) > maxBytes) throw new Error("a chunk is larger than its shape");
  if (inner === "blosc") return decodeBlosc(bytes);
  const codec = (await registry.get(inner)?.()) as unknown as { fromConfig(config: Json): Decoder };
  return codec.fromConfig({}).decode(stored);
}

const guardedCodec = {
  fromConfig: (guard: Guard) => ({
    kind: "bytes_to_bytes",
    // The library slices to copy, which a Buffer does not do.
    decode: (bytes: Uint8Array) =>
      decode(guard, bytes).then(({ buffer, byteOffset, length }) => new Uint8Array(buffer, byteOffset, length)),
    computeEncodedSize: (size: number) => size + 4,
  }),
};
for (const name of [GUARDED, `numcodecs.${GUARDED}`]) registry.set(name, (() => guardedCodec) as never);

/** An array's metadata with each compressor replaced by its guard. `maxBytes` is the most that a chunk may hold. */
export function withGuards(stored: Json, maxBytes: number): Json {
  const guardOf = (name: unknown): Guard | undefined => {
    const inner = String(name).replace(/^numcodecs\./, "");
    if (COMPRESSORS.includes(inner)) return { inner, maxBytes };
    if ([inner, `numcodecs.${inner}`].some((known) => registry.has(known)) || inner === "fixedscaleoffset")
      return undefined;
    throw new ContentError(
      `it uses the codec ${inner}, which is not read. Rewrite the store with Blosc, Zstandard or gzip`,
    );
  };
  const inVersion2 = (codec: unknown): unknown => {
    const guard = codec && guardOf(objectOf(codec).id);
    return guard ? { id: GUARDED, ...guard } : codec;
  };
  const inVersion3 = (codecs: unknown): unknown[] =>
    [codecs ?? []].flat().map((codec) => {
      const { name, configuration } = objectOf(codec);
      if (name !== "sharding_indexed") {
        const guard = guardOf(name);
        return guard ? { name: GUARDED, configuration: guard } : codec;
      }
      const { codecs: inner, index_codecs: index, ...rest } = objectOf(configuration);
      return { name, configuration: { ...rest, codecs: inVersion3(inner), index_codecs: inVersion3(index) } };
    });
  if (stored.codecs) return { ...stored, attributes: {}, codecs: inVersion3(stored.codecs) };
  return {
    ...stored,
    compressor: inVersion2(stored.compressor),
    filters: [stored.filters ?? []].flat().map(inVersion2),
  };
}
