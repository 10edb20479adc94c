// Simulated atmPrf files as large and wordy as CDAAC's, whose headers cost as much to read as their values.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { writeClassic } from "../dist/io/containers/netcdf/classic-writer.js";
import { withDataset } from "../dist/io/containers/open.js";

const VARIABLES = 12;
const ATTRIBUTES = 60;
const WHOLE_NUMBERS = ["year", "month", "day", "hour", "minute", "occulting_sat_id"];

export const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();

export const typed = (attributes, typeOf) =>
  Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [
      name,
      typeof value === "string" ? value : typeOf(name).from(value),
    ]),
  );

/** A simulated atmPrf file's content, in the form that `writeClassic` takes. */
export const loadAtmPrf = (path) =>
  withDataset(path, async (dataset) => {
    const content = {
      dimensions: {},
      attributes: typed(dataset.attributes, (name) => (WHOLE_NUMBERS.includes(name) ? Int32Array : Float64Array)),
      variables: [],
    };
    for (const variable of dataset.variables.values()) {
      const { name, dimensions, shape, attributes } = variable;
      const data = await variable.read();
      content.dimensions[dimensions[0]] = shape[0];
      content.variables.push({ name, dimensions, data, attributes: typed(attributes, () => data.constructor) });
    }
    return content;
  });

/** Pads a file to twelve variables and sixty attributes. As in real files, unused variables lie around the used ones. */
export async function padAtmPrf(path) {
  const { dimensions, attributes, variables } = await loadAtmPrf(path);
  for (let i = Object.keys(attributes).length; i < ATTRIBUTES; i++) attributes[`unused${i}`] = i / 7;
  for (let i = variables.length; i < VARIABLES; i++) {
    const [position, Type] = [[0, 1, 4][i - 4] ?? i, i >= 7 && i < 10 ? Float64Array : Float32Array];
    variables.splice(position, 0, {
      name: `Unused_${i}`,
      dimensions: ["MSL_alt"],
      attributes: { units: "1", _FillValue: Type.of(-999), long_name: "Stands for a variable that is not binned" },
      data: new Type(dimensions.MSL_alt),
    });
  }
  for (const variable of variables) variable.attributes.valid_range ??= variable.data.constructor.of(-9999, 9999);
  writeClassic(path, { dimensions, attributes, variables });
}
