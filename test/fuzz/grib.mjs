// What the GRIB targets share.
import { readFileSync } from "node:fs";
import { memorySource } from "../../dist/io/containers/bytes.js";
import { readable } from "../../dist/io/containers/grib/field.js";
import { messagesOf } from "../../dist/io/containers/grib/messages.js";
import { readGribValues } from "../../dist/io/containers/grib/values.js";
import { assembleCatalogue } from "../../dist/io/reference/catalogue.js";
import { inventoryOfGrib } from "../../dist/io/reference/grib-fields.js";

export const stored = (...names) =>
  names.map((name) => readFileSync(new URL(`../fixtures/grib/${name}`, import.meta.url)));

/** Decodes each field, as far as a tile would hold it, and makes a reference of them. */
export function parse(bytes) {
  const source = memorySource(bytes);
  for (const { fields } of messagesOf(source)) {
    for (const field of fields)
      readGribValues(source, field, new Float32Array(Math.min(2 ** 22, readable(field.grid).points)));
  }
  const { fields } = inventoryOfGrib("fuzzed.grib", source);
  assembleCatalogue(fields, { member: fields[0]?.member });
}
