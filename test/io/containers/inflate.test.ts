// The kernel must give what zlib gives, for sound streams and for damaged ones.
import { constants, crc32, deflateRawSync, deflateSync, gunzipSync, gzipSync, inflateSync } from "node:zlib";
import { deflateSync as otherDeflate } from "fflate";
import { expect, test, vi } from "vitest";
import { memorySource } from "../../../src/io/containers/bytes.js";
import { inflateInOnePiece, roomFor } from "../../../src/io/containers/inflate/chunk.js";
import { crc32ByKernel, joinedCrc32 } from "../../../src/io/containers/inflate/crc.js";
import { inflated } from "../../../src/io/containers/inflate/stream.js";
import { inWorkspace, kernelsFor, takeBytes } from "../../../src/io/containers/workspace.js";
import { Random } from "../../../src/science/simulation/random.js";

const random = new Random(1);
const below = (limit) => Math.floor(limit * random.uniform());

/** Bytes so unequal in frequency that some take the longest codes, and repeats of every length at every distance. */
function mixed(length) {
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length; ) {
    for (let left = below(40); left > 0; left--) bytes[at++] = -8 * Math.log2(random.uniform());
    const distance = Math.min(at, Math.ceil(2 ** (15 * random.uniform())));
    for (let left = 2 ** (9 * random.uniform()); left > 0; left--, at++) bytes[at] = bytes[at - distance];
  }
  return bytes;
}

const large = Buffer.concat([
  mixed(1_200_000),
  Uint8Array.from({ length: 2e5 }, () => below(256)),
  Buffer.alloc(1e6, 255),
]);
const small = mixed(3000);
const SETTINGS = [
  { level: 0 },
  { level: 1 },
  { level: 9, memLevel: 1 },
  { strategy: constants.Z_FIXED },
  { strategy: constants.Z_RLE },
  { strategy: constants.Z_HUFFMAN_ONLY },
];

const streamed = (bytes, wrapping = "gzip") =>
  Buffer.concat(Array.from(inflated(memorySource(bytes), wrapping), (block) => Buffer.from(block)));

function byKernel(bytes, maxBytes) {
  const [stored, room] = [takeBytes(bytes.length), takeBytes(roomFor(maxBytes))];
  stored.set(bytes);
  return inflateInOnePiece(stored, maxBytes, room);
}

function outcome(run) {
  try {
    return crc32(Buffer.concat([run(), Buffer.of(0)]));
  } catch (error) {
    return error.message;
  }
}

test.each(SETTINGS)("what zlib deflated with %o comes back", (settings) =>
  inWorkspace(async () => {
    for (const text of [large, small, small.subarray(0, 1), Buffer.alloc(0)]) {
      expect(streamed(gzipSync(text, settings)).equals(text)).toBe(true);
      const chunk = byKernel(deflateSync(text, settings), text.length);
      expect([chunk.buffer === takeBytes(0).buffer, chunk.equals(text)]).toEqual([true, true]);
    }
  }),
);

test("so does what another program deflated, and a stream within a stream", () => {
  const inner = Buffer.from(otherDeflate(large));
  const parts = [];
  for (const block of inflated(memorySource(deflateRawSync(large)), "raw")) {
    expect(streamed(inner, "raw").equals(large)).toBe(true);
    parts.push(Buffer.from(block));
  }
  expect([parts.length, Buffer.concat(parts).equals(large)]).toEqual([3, true]);
});

/** With an extra field, a name, a comment and a checksum in its header. */
function wordyGzip(text) {
  const header = Buffer.from("\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x02\0abname\0comment\0", "latin1");
  const checksum = Buffer.from(Uint16Array.of(crc32(header)).buffer);
  return Buffer.concat([header, checksum, gzipSync(text).subarray(10)]);
}

/** Every cut, and every bit turned, of the first and last 100 bytes. */
function* damages(bytes) {
  for (let at = 0; at < bytes.length; at++) {
    if (at >= 100 && at < bytes.length - 100) continue;
    yield bytes.subarray(0, at);
    for (let bit = 0; bit < 8; bit++) yield Buffer.from(bytes).fill(bytes[at] ^ (1 << bit), at, at + 1);
  }
}

test("a damaged gzip file fails in zlib's words", () => {
  const sound = [
    ...[0, 1, 3].map((i) => gzipSync(small, SETTINGS[i])),
    Buffer.concat([wordyGzip(small), gzipSync("more"), Buffer.alloc(3)]),
  ];
  const cases = sound.flatMap((bytes) => [bytes, ...damages(bytes)]).filter(({ length }) => length > 0);
  const expected = cases.map((bytes) => outcome(() => gunzipSync(bytes)));
  expect(cases.map((bytes) => outcome(() => streamed(bytes)))).toEqual(expected);
  expect(new Set(expected.filter((one) => typeof one === "string")).size).toBeGreaterThanOrEqual(16);
});

test("so does a damaged chunk", () =>
  inWorkspace(async () => {
    const cases = [...damages(deflateSync(small))].filter(({ length }) => length > 0);
    expect(cases.map((bytes) => outcome(() => byKernel(bytes, 50_000)))).toEqual(
      cases.map((bytes) => outcome(() => inflateSync(bytes))),
    );
  }));

test.each([byKernel, inflateInOnePiece])("a chunk that is longer than stated is refused", (inflate) =>
  inWorkspace(async () => {
    expect(() => inflate(deflateSync(small), small.length - 1)).toThrow("it is too long");
  }),
);

test("a thread without the kernels gets the same from zlib", async () => {
  vi.resetModules();
  (await import("../../../src/base/wear.js")).doWithoutKernels();
  const plain = await import("../../../src/io/containers/inflate/stream.js");
  const read = async (bytes) => Buffer.concat(await plain.inflated(memorySource(bytes), "gzip").toArray());
  expect((await read(gzipSync(small))).equals(small)).toBe(true);
  await expect(read(gzipSync(small).subarray(0, -1))).rejects.toThrow("unexpected end of file");
});

test("the folded CRC is zlib's, at any length and place and after any earlier sum", () =>
  inWorkspace(async () => {
    const room = takeBytes(30_001).fill(large);
    for (const length of [0, 1, 607, 608, 609, 1600, 8495, 8496, 8512, 16_688, 30_000]) {
      for (const earlier of [0, 0xffffffff, below(2 ** 32)]) {
        const bytes = room.subarray(length % 2, (length % 2) + length);
        expect(crc32ByKernel(kernelsFor(room), bytes, earlier)).toBe(crc32(bytes, earlier));
      }
    }
  }));

test("the CRC of several arrays is zlib's of them end to end, if all lie in the workspace", () =>
  inWorkspace(async () => {
    const parts = [101, 0, 3, 98].map((length, i) => {
      const { buffer, byteOffset } = takeBytes(4 * length).fill(large.subarray(i));
      return new Float32Array(buffer, byteOffset, length);
    });
    const bytes = Buffer.concat(parts.map((part) => Buffer.from(part.buffer, part.byteOffset, part.byteLength)));
    expect(joinedCrc32(parts, 5)).toBe(crc32(bytes, 5));
    expect(joinedCrc32([...parts, new Float32Array(2)], 5)).toBeUndefined();
  }));
