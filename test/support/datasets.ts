import { expect } from "vitest";
import { fileSource } from "../../src/io/containers/bytes.js";
import { openWithLibrary } from "../../src/io/containers/netcdf/netcdf4-library-reader.js";
import { openDirectly } from "../../src/io/containers/netcdf/netcdf4-reader.js";

/** All that a dataset holds, with each variable read whole and as slabs that start and end inside chunks. */
export async function contentOf({ attributes, variables }) {
  const content = { attributes: Object.entries(attributes), variables: [] };
  for (const { read, readText, ...description } of variables.values()) {
    const { type, shape } = description;
    const values = type === "text" ? [await readText()] : [];
    for (const cut of type === "text" || type === "other" ? [] : [() => 0, () => 0.3, (axis) => (axis ? 0 : 0.4)]) {
      const start = shape.map((size, axis) => Math.round(size * cut(axis)));
      const count = shape.map((size, axis) => Math.ceil((size - start[axis]) * (1 - cut(axis))));
      values.push(Buffer.from(Float64Array.from(await read({ start, count })).buffer).toString("base64"));
    }
    content.variables.push({ ...description, values });
  }
  return content;
}

/** Compares our reader of HDF5 with h5wasm, and gives the number of variables. */
export async function expectReadAsByLibrary(path) {
  const source = fileSource(path);
  const theirs = await openWithLibrary(source);
  try {
    expect(await contentOf(openDirectly(source))).toEqual(await contentOf(theirs));
    return theirs.variables.size;
  } finally {
    theirs.close();
    source.close();
  }
}
