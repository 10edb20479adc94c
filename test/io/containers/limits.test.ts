import { spawnSync } from "node:child_process";
import { readFileSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { inRepository } from "../../support/products.js";
import { textFile } from "../../support/profiles.js";

const READER = `
  import { withDataset } from ${JSON.stringify(new URL("../../../dist/io/containers/open.js", import.meta.url).href)};
  const readAll = async ({ variables }) => { for (const v of variables.values()) if (v.type !== "text") await v.read(); };
  const outcome = await withDataset(process.argv[1], readAll).catch((error) => error.message);
  const { maxRSS } = process.resourceUsage();
  console.log(JSON.stringify({ outcome, megabytes: Math.max(maxRSS * 1024, process.memoryUsage().arrayBuffers) / 1e6 }));`;

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();
const classic = (...values) => Buffer.concat([Buffer.from("CDF\x01"), words(0, ...values)]);
const X = [1, 0x78000000];
const floats = (length) => classic(10, 1, ...X, length, 0, 0, 11, 1, ...X, 1, 0, 0, 0, 5, 0, 80);

/** The tiny file with the oldest headers, which have no checksum, and with every run of these numbers replaced. */
function hdf5With(Type, found, put) {
  const bytes = readFileSync(inRepository("test/fuzz/fixtures/earliest.h5"));
  const [from, to] = [found, put].map((values) => Buffer.from(Type.from(values).buffer));
  expect(bytes.includes(from)).toBe(true);
  for (let at = bytes.indexOf(from); at >= 0; at = bytes.indexOf(from, at + 1)) to.copy(bytes, at);
  return bytes;
}

function chunkedWithShape(shape) {
  const bytes = readFileSync(inRepository("test/fuzz/fixtures/earliest.h5"));
  const old = Buffer.from(BigUint64Array.of(3n, 4n, 5n, 3n, 4n, 5n).buffer);
  Buffer.from(BigUint64Array.from([...shape, ...shape], BigInt).buffer).copy(bytes, bytes.indexOf(old));
  return bytes;
}

test.each([
  ["a name of 3 GB", () => classic(10, 1, 3e9), 4e9, /header claims more than 64 MB/],
  ["a billion attributes", () => classic(0, 0, 12, 1e9), 4e9, /header is inconsistent/],
  ["an attribute of 8 GB", () => classic(0, 0, 12, 1, ...X, 6, 1e9), 4e9, /header claims more than 64 MB/],
  ["16 GB of values in 80 bytes", () => floats(4e9), undefined, /cut short \(80 bytes of 16000000080\)/],
  ["3 GB to be read at once", () => floats(75e7), 4e9, /at most 2 GB are read at once/],
  ["1.6 GB of chunks that are not there", () => chunkedWithShape([2e7, 4, 5]), undefined, /far more than \d+ bytes/],
  ["10^27 values", () => chunkedWithShape([1e9, 1e9, 1e9]), undefined, /far more than \d+ bytes/],
  [
    "a chunk of 2 GB",
    () => hdf5With(Uint32Array, [2, 2, 3, 4], [2, 2, 12e7, 4]),
    undefined,
    /index of chunks|a chunk of/,
  ],
])("a file that claims %s is refused within 150 MB and 5 s of CPU", (_, content, length, message) => {
  const path = textFile("claims.nc", content());
  // The rest is a hole, which takes no space.
  if (length) truncateSync(path, length);
  const node = [process.execPath, "--max-old-space-size=64", "--input-type=module", "-e", READER, path];
  const { stdout } = spawnSync("sh", ["-c", 'ulimit -t 5; exec "$@"', "sh", ...node], { encoding: "utf8" });
  const { outcome, megabytes } = JSON.parse(stdout);
  expect(outcome).toMatch(message);
  expect(megabytes).toBeLessThan(150);
});
