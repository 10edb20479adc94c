// Whatever is read in the workspace, by the SIMD kernels, must equal what the plain loops give outside it.
import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { fileSource } from "../../../src/io/containers/bytes.js";
import { messagesOf } from "../../../src/io/containers/grib/messages.js";
import { readGribValues } from "../../../src/io/containers/grib/values.js";
import { writeClassic } from "../../../src/io/containers/netcdf/classic-writer.js";
import { writeNetcdf4 } from "../../../src/io/containers/netcdf/netcdf4-writer.js";
import { withDataset } from "../../../src/io/containers/open.js";
import { readSingles } from "../../../src/io/containers/packing.js";
import { inWorkspace, kernelsFor, takeBytes } from "../../../src/io/containers/workspace.js";
import { readProfileFile } from "../../../src/io/profiles/read-files.js";
import { Layers } from "../../../src/io/reference/unpack.js";
import { inRepository } from "../../support/products.js";
import { atmPrf, range, variable } from "../../support/profiles.js";
import { scratch } from "../../support/scratch.js";

const LENGTHS = [1, 3, 4, 7, 8, 9, 17, 1001];

test.each([
  ["classic", writeClassic],
  ["shuffled NetCDF-4", writeNetcdf4],
])("%s arrays of any length", async (_, write) => {
  for (const length of LENGTHS) {
    const path = scratch("arrays.nc");
    const floats = Float32Array.from({ length: 2 * length }, (_, i) => (i % 5 === 2 ? -999 : 1e3 * Math.sin(i)));
    const shorts = Int16Array.from(floats, (value) => 30 * value);
    const attributes = { scale_factor: 0.1, add_offset: 273.15, missing_value: -999 };
    await write(path, {
      dimensions: { y: 2, x: length },
      attributes: {},
      variables: [variable("f", ["y", "x"], floats, attributes), variable("s", ["y", "x"], shorts)],
    });
    await inWorkspace(() =>
      withDataset(path, async ({ variables }) => {
        const read = await variables.get("f").read();
        expect(kernelsFor(read)).toBeDefined();
        expect([[...read], [...(await variables.get("s").read())]]).toEqual([[...floats], [...shorts]]);
        expect([...(await readSingles(variables.get("f")))]).toEqual(
          Array.from(floats, (value) => (value === -999 ? Number.NaN : Math.fround(value * 0.1 + 273.15))),
        );
      }),
    );
  }
});

test.each([Float32Array, Int16Array])(
  "what is out of its valid range is missing, wherever it lies in a %o",
  async (Type) => {
    for (const place of [0, 3, 4, 13, 16, 18]) {
      const path = scratch("range.nc");
      const stored = Type.from({ length: 19 }, (_, i) =>
        i === place ? 100 + (-1) ** i * 101 : i === 6 ? -999 : 10 * i,
      );
      const attributes = { valid_range: Type.of(0, 200), _FillValue: Type.of(-999) };
      writeClassic(path, {
        dimensions: { x: 19 },
        attributes: {},
        variables: [variable("v", ["x"], stored, attributes)],
      });
      const values = await inWorkspace(() =>
        withDataset(path, async ({ variables }) => [...(await readSingles(variables.get("v")))]),
      );
      expect(values).toEqual(Array.from(stored, (value, i) => (i === place || i === 6 ? Number.NaN : value)));
    }
  },
);

test.each([
  ["every int16 code", Int16Array, { scale: 0.0017713, offset: 251.337, fill: -32_767, missing: 17 }],
  ["int16 with a late marker", Int16Array, { scale: 0.0017713, offset: 251.337, fill: 32_001, missing: Number.NaN }],
  ["float32 in our units", Float32Array, { scale: 1, offset: 0, fill: Number.NaN, missing: 32_001 }],
])("%s unpacks alike", (_, Stored, packing) =>
  inWorkspace(async () => {
    const count = 65_535;
    const inside = (Type) => {
      const { buffer, byteOffset } = takeBytes(4 * count);
      return new Type(buffer, byteOffset, count);
    };
    const unpack = (stored, target) => {
      stored.set(Int16Array.from({ length: count }, (_, i) => i - 32_767));
      const [levelOffsets, rowOffsets, columnOffsets] = [
        Int32Array.of(0),
        Int32Array.of(0),
        Int32Array.from(stored.keys()),
      ];
      new Layers([{ stored, packing, stepStride: 0, levelOffsets, rowOffsets, columnOffsets }]).planes(
        0,
        0,
        count,
        target,
        count,
      );
      return crc32(target);
    };
    expect(unpack(inside(Stored), inside(Float32Array))).toBe(unpack(new Stored(count), new Float32Array(count)));
  }),
);

test.each(LENGTHS)("a profile of %d levels is turned and cleaned alike", async (length) => {
  const column = (get) => range(0, length - 1, 1).map(get);
  const columns = {
    MSL_alt: column((k) => 50 - k / 25),
    Temp: column((k) => (k % 6 === 1 ? 900 : -50 + k / 99)),
    Ref: column((k) => (k % 7 === 2 ? 0 : 1 + k / 9)),
    Pres: column((k) => (k === 5 ? -999 : 1 + k)),
  };
  const read = (path, fleeting) =>
    readProfileFile({ path, named: true, fleeting }, ({ altitudeM, values, impossibleValues }) => [
      impossibleValues,
      ...[altitudeM, ...values].map((array) => [...array]),
    ]);
  const path = atmPrf({ columns });
  const plain = await read(path, false);
  expect(plain.items[0][0]).toBe(column((k) => Number(k % 6 === 1) + Number(k % 7 === 2)).reduce((a, b) => a + b));
  expect(await read(path, true)).toEqual(plain);
});

test.each(["simple.grib1", "bitmap.grib2"])("any stretch of %s decodes alike", (name) =>
  inWorkspace(async () => {
    const source = fileSource(inRepository(`test/fixtures/grib/${name}`));
    const fields = [...messagesOf(source)].flatMap((message) => message.fields);
    expect(fields.map(({ encoding }) => encoding.bits)).toContain(16);
    for (const field of fields) {
      for (const [first, count] of [
        [0, 40],
        [3, 3],
        [7, 30],
      ]) {
        const { buffer, byteOffset } = takeBytes(4 * count);
        const [inside, outside] = [new Float32Array(buffer, byteOffset, count), new Float32Array(count)];
        for (const target of [inside, outside]) readGribValues(source, field, target, first);
        expect([...inside]).toEqual([...outside]);
      }
    }
    source.close();
  }),
);

test("work that asks for a larger workspace gets it, unless the present one is in use", async () => {
  const fits = async () => kernelsFor(takeBytes(2e8)) !== undefined;
  expect(await inWorkspace(() => inWorkspace(fits, 2.1e8))).toBe(false);
  expect(await inWorkspace(fits, 2.1e8)).toBe(true);
});
