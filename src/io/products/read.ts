import { blame, ContentError } from "../../base/errors.js";
import { DAY_MS, parseTime, type TimeSpan } from "../../base/time.js";
import type { Product, ProductField } from "../../science/climatology/product.js";
import {
  type Attributes,
  type Dataset,
  isSimulated,
  numberAttribute,
  numberTypeOf,
  requireVariable,
  textAttribute,
  toAttribute,
  type Variable,
} from "../containers/dataset.js";
import { withDataset } from "../containers/open.js";
import { readSingles, readValues } from "../containers/packing.js";
import { BIN_CENTRES } from "./coordinates.js";
import type { GriddedProduct, PlainAttributes } from "./gridded-product.js";
import { PRODUCT_FORMAT_VERSION, PRODUCT_VERSION_KEY } from "./metadata.js";

const AXES = ["altitude", "impact_altitude", "plev", "lat", "lon"];

async function readTimes(dataset: Dataset): Promise<TimeSpan[]> {
  const units = textAttribute(requireVariable(dataset, "time"), "units");
  const epochMs = parseTime(/^days since (\d{4}-\d\d-\d\d)([ T]00:00:00)?$/.exec(units)?.[1] ?? "");
  if (Number.isNaN(epochMs)) throw new ContentError(`its time is in "${units}". Give the product as it was written`);
  const bounds = (await readValues(requireVariable(dataset, "time_bnds"))).map(
    (days) => epochMs + Math.round(days * DAY_MS),
  );
  return Array.from({ length: bounds.length / 2 }, (_, i) => ({ startMs: bounds[2 * i], endMs: bounds[2 * i + 1] }));
}

export function checkProduct(dataset: Dataset): void {
  const version = numberAttribute(dataset, PRODUCT_VERSION_KEY);
  if (Number.isNaN(version))
    throw new ContentError("it is not a product of champclim. Give what champclim build wrote");
  if (version > PRODUCT_FORMAT_VERSION)
    throw new ContentError(`its format version ${version} is newer than this program. Upgrade champclim`);
}

async function productOf(
  path: string,
  dataset: Dataset,
  wanted: (name: string) => boolean,
  step?: number,
): Promise<Product> {
  checkProduct(dataset);
  const numbers = async (name: string): Promise<number[]> =>
    Array.from(await readValues(requireVariable(dataset, name)));
  const axes: Product["axes"] = {};
  for (const name of AXES) if (dataset.variables.has(name)) axes[name] = await numbers(name);
  const bounds = await numbers("lat_bnds");
  const widths = dataset.variables.get("lon")?.attributes.bin_width;
  const fields = new Map<string, ProductField>();
  for (const variable of dataset.variables.values()) {
    const { name, dimensions, shape, attributes } = variable;
    if (
      !dimensions.includes("lat") ||
      name === "lat" ||
      name === BIN_CENTRES ||
      dimensions.includes("bnds") ||
      !wanted(name)
    )
      continue;
    const slab =
      step !== undefined && dimensions[0] === "time"
        ? { start: shape.map(() => 0).with(0, step), count: shape.with(0, 1) }
        : undefined;
    const values = await readSingles(variable, undefined, slab);
    fields.set(name, { dimensions, shape: slab?.count ?? shape, attributes, values });
  }
  return {
    path,
    attributes: dataset.attributes,
    gridName: textAttribute(dataset, "champclim_grid"),
    periodName: textAttribute(dataset, "champclim_period"),
    simulated: isSimulated(dataset),
    times: (await readTimes(dataset)).filter((_, i) => i === (step ?? i)),
    axes,
    latitudeEdgesDeg: bounds.filter((_, i) => i === 0 || i % 2 === 1),
    binWidthsDeg: Array.isArray(widths) ? widths : axes.lat.map(() => 360),
    ...(dataset.variables.has(BIN_CENTRES) &&
      Array.isArray(widths) && { binsInBands: widths.map((width) => Math.round(360 / width)) }),
    fields,
  };
}

function datasetOf({ attributes, coordinates, coordinateAttributes, variables }: GriddedProduct): Dataset {
  const stored = (plain: PlainAttributes): Attributes =>
    Object.fromEntries(Object.entries(plain).map(([name, value]) => [name, toAttribute(value)]));
  const axes = Object.entries(coordinates).map(([name, values]) => {
    const dimensions = name.endsWith("_bnds") ? name.split(/_(?=bnds$)/) : [name];
    const shape = dimensions.length > 1 ? [values.length / 2, 2] : [values.length];
    return [name, { dimensions, shape, values, attributes: coordinateAttributes[name] }] as const;
  });
  const held = [...axes, ...Object.entries(variables)].map(
    ([name, { dimensions, shape, values, attributes: own }]): Variable => ({
      name,
      type: numberTypeOf(values) ?? "other",
      dimensions,
      shape,
      attributes: stored(own),
      read: async () => values.slice(),
      readText: async () => [],
    }),
  );
  return {
    container: "memory",
    attributes: stored(attributes),
    variables: new Map(held.map((one) => [one.name, one])),
    close() {},
  };
}

/** Reads a product, in NetCDF, Zarr or memory, with the fields that are wanted. Of a file, `step` takes one period. */
export async function readProduct(
  source: string | GriddedProduct,
  wanted: (name: string) => boolean = () => true,
  step?: number,
): Promise<Product> {
  const path = typeof source === "string" ? source : "The product";
  try {
    if (typeof source !== "string") return await productOf(path, datasetOf(source), wanted);
    return await withDataset(path, (dataset) => productOf(path, dataset, wanted, step));
  } catch (error) {
    throw blame(path, error);
  }
}
