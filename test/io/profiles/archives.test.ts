import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { pack } from "tar-stream";
import { expect, test } from "vitest";
import { readBytes } from "../../../src/io/containers/bytes.js";
import { readEachFile } from "../../../src/io/profiles/read-files.js";
import { inRepository } from "../../support/products.js";
import { atmPrf, read, textFile } from "../../support/profiles.js";

const whole = readFileSync(atmPrf());
const zipOf = (entries, level = 6) => Buffer.from(zipSync(entries, { level }));

function tarOf(entries) {
  const tar = pack();
  for (const [name, content] of Object.entries(entries)) tar.entry({ name }, content);
  tar.finalize();
  return buffer(tar);
}

test("a zip of a tar.gz of gzipped files is read, and each member is named by its whole path", async () => {
  const day = gzipSync(await tarOf({ "./a_nc.gz": gzipSync(whole), "b_nc.gz": gzipSync(whole.subarray(0, -8)) }));
  const entries = {
    "2003/": new Uint8Array(),
    "2003/día.tgz": day,
    c_nc: whole,
    "__MACOSX/._c_nc": whole,
    README: Buffer.from("x"),
  };
  const path = textFile("year", zipOf(entries));
  expect(await read(path)).toMatchObject({
    filesRead: 2,
    unreadable: [{ file: `${path}/2003/día.tgz/b_nc.gz`, cause: expect.stringMatching(/cut short/) }],
    passedOver: [`${path}/README`],
  });
});

test("a gzip file of several parts and many blocks is read whole", async () => {
  const path = textFile("a_nc.gz", Buffer.concat([gzipSync(whole), gzipSync(Buffer.alloc(5e6)), gzipSync("end")]));
  expect((await read(path)).items).toHaveLength(1);
});

test.each([
  ["gzip", (bytes) => gzipSync(bytes, { level: 1 })],
  ["zip", (bytes) => zipOf({ large: bytes }, 0)],
  ["tar", (bytes) => tarOf({ large: bytes })],
])(
  "a member of a %s file that is too large for memory goes to a temporary file, and that goes again",
  async (_, packed) => {
    const path = textFile(
      "archive",
      await packed(Buffer.concat([whole, randomBytes(500_000)], 34e6).fill(7, 34e6 - 1)),
    );
    const { items } = await readEachFile({ path, named: true }, async (source) => ({
      items: [{ held: source.path, size: source.size, last: readBytes(source, source.size - 1, 1)[0] }],
    }));
    expect(items).toEqual([{ held: expect.stringContaining(tmpdir()), size: 34e6, last: 7 }]);
    expect(existsSync(dirname(items[0].held))).toBe(false);
  },
);

test("a deflated zip member of many blocks is read", async () => {
  expect((await read(textFile("a.zip", zipOf({ a: Buffer.concat([whole], 5e6) }, 1)))).items).toHaveLength(1);
});

test("members with paths that lead outside are read, and written nowhere", async () => {
  for (const bytes of [zipOf({ "../escaped_nc": whole }), await tarOf({ "../escaped_nc": whole })]) {
    const path = textFile("inner/archive", bytes);
    expect((await read(path)).items).toHaveLength(1);
    expect(readdirSync(dirname(dirname(path)), { recursive: true }).sort()).toEqual(["inner", "inner/archive"]);
  }
});

/** A tar archive of two files, with some bytes of the first header changed and its checksum mended. */
async function tarWith(at, ...bytes) {
  const tar = await tarOf({ a: "", b_nc: whole });
  tar.set(bytes, at);
  const sum = tar
    .subarray(0, 512)
    .fill(32, 148, 156)
    .reduce((total, byte) => total + byte);
  tar.write(`${sum.toString(8).padStart(6, "0")}\0`, 148);
  return textFile("a.tar", tar);
}

test("a tar member with an impossible size is refused, and a folder with a size is passed", async () => {
  expect((await read(await tarWith(124, 0xb0))).unreadable[0].cause).toMatch(/size of a is not a number/);
  expect((await read(await tarWith(124, 0x37))).unreadable[0].cause).toMatch(/over 200 times/);
  const sizeToType = Buffer.from(`00000000041 00000000000 ${" ".repeat(8)}5`);
  expect((await read(await tarWith(124, ...sizeToType))).items).toHaveLength(1);
});

test("members that lie across blocks are whole, under their long names", async () => {
  const entries = Object.fromEntries(
    [0, 511, 7e5, 512, 25e5, 3].map((size, i) => [`${"é/".repeat(50 * i)}${i}`, randomBytes(size)]),
  );
  const tar = await tarOf(entries);
  for (const bytes of [tar, gzipSync(tar, { level: 1 })]) {
    const path = textFile("archive", bytes);
    const { items } = await readEachFile({ path, named: true }, async (source, file) => {
      const name = file.path.slice(path.length + 1);
      return { items: [[name, readBytes(source, 0, source.size).equals(entries[name])]] };
    });
    expect(items).toEqual(Object.keys(entries).map((name) => [name, true]));
  }
});

test("a tar archive that is cut anywhere gives nothing, even after a member that ends in zeros", async () => {
  const tar = await tarOf({ a_nc: Buffer.concat([whole], 8192), b_nc: whole });
  for (const length of [600, 512 + 8192, 512 + 8192 + 100, tar.length - 1024, tar.length - 512, tar.length - 1]) {
    for (const bytes of [tar.subarray(0, length), gzipSync(tar.subarray(0, length))]) {
      expect(await read(textFile("x", bytes))).toMatchObject({
        items: [],
        unreadable: [{ cause: expect.stringMatching(/cut short/) }],
      });
    }
  }
});

const stored = zipOf({ a_nc: whole, b_nc: whole }, 0);
const directoryAt = stored.indexOf("PK\x01\x02");
const changed = (at, value) => Buffer.from(stored).fill(value, at, at + 1);

test.each([
  ["a zip that is cut short", stored.subarray(0, -30), /cut short/],
  ["a zip with a changed value", changed(directoryAt - 2, 77), /checksum of b_nc is wrong/],
  ["an encrypted zip", changed(directoryAt + 8, 1).fill(8, directoryAt + 10, directoryAt + 11), /encrypted/],
  ["a zip packed with bzip2", changed(directoryAt + 10, 12), /method 12/],
  ["a bzip2 file", Buffer.from("BZh91AY&SY........"), /packed with bzip2/],
  ["five gzips in each other", [1, 2, 3, 4, 5].reduce((bytes) => gzipSync(bytes), whole), /within 4 other archives/],
])("%s gives nothing and is named", async (_, bytes, cause) => {
  expect(await read(textFile("x", bytes), false)).toMatchObject({
    items: [],
    unreadable: [{ cause: expect.stringMatching(cause) }],
  });
});

test("archives that expand without end are refused within 300 MB and 5 CPU-seconds", async () => {
  const zeros = Buffer.concat(Array(20_000).fill(gzipSync(Buffer.alloc(2 ** 20))));
  const copies = (count, bytes) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`m${i}`, bytes]));
  const huge = Buffer.from(stored);
  huge.writeUInt16LE(8, directoryAt + 10);
  huge.writeUInt32LE(3e9, directoryAt + 24);
  const paths = [
    // 20 GB in one layer and in two, 8 GB in a million files, and a member that claims 3 GB.
    zeros,
    gzipSync(zeros),
    [1, 2].reduce((bytes) => zipOf(copies(100, bytes)), zipOf(copies(100, Buffer.alloc(8192)))),
    huge,
  ].map((bytes) => textFile("bomb", bytes));
  const script = `
    import { readProfileFile } from "${pathToFileURL(inRepository("dist/io/profiles/read-files.js"))}";
    const causes = [];
    for (const path of process.argv.slice(1)) {
      const { unreadable } = await readProfileFile({ path, named: false }, (profile) => profile);
      causes.push(unreadable.map(({ cause }) => cause).join());
    }
    console.log(JSON.stringify({ causes, ...process.resourceUsage() }));`;
  const { stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script, ...paths], { encoding: "utf8" });
  const { causes, maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stdout);
  const ratio = expect.stringMatching(/over 200 times its size/);
  expect(causes).toEqual([ratio, ratio, ratio, ratio]);
  expect(maxRSS / 1000).toBeLessThan(300);
  expect((userCPUTime + systemCPUTime) / 1e6).toBeLessThan(5);
}, 120_000);
