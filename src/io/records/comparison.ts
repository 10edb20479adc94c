// The file that holds a comparison of one period.
import type { ProductField } from "../../science/climatology/product.js";
import type { DerivedField } from "../../science/trends/derived-field.js";
import type { Header, Mean } from "../../science/trends/header.js";
import { COMPARISON_VERSION_KEY } from "../../science/trends/names.js";
import { writeNetcdf4 } from "../containers/netcdf/netcdf4-writer.js";
import { readCoordinates } from "./header.js";
import { derivedAttributes, fieldAttributes } from "./metadata.js";

const COMPARISON_FORMAT_VERSION = 1;

export interface ComparisonContent {
  /** A, and B unless that is a model. */
  headers: Header[];
  labels: string[];
  periodName: string;
  sameProfiles: boolean;
  /** The names of the runs, if B is a model. */
  runs?: string[];
  /** `of` is A's mean, whose axes and words the fields take. */
  quantities: { quantity: string; mean: Mean; of: ProductField; fields: DerivedField[] }[];
}

export async function writeComparison(path: string, content: ComparisonContent): Promise<void> {
  const {
    headers,
    labels: [labelA, labelB],
    periodName,
    sameProfiles,
    runs,
    quantities,
  } = content;
  const [a] = headers;
  const what = runs ? "a gridded climatology and a model" : "two gridded climatologies";
  const means = Object.fromEntries(quantities.map(({ quantity, mean }) => [quantity, mean]));
  const attributes = {
    ...derivedAttributes(headers, {
      command: "compare",
      title: `Radio-occultation ${runs ? "climatology" : "climatologies"} compared: ${labelA} minus ${labelB}, ${a.periodName}, ${a.gridName}`,
      summary: `The differences of ${what}, with their uncertainties. A is ${labelA} and B is ${labelB}.`,
      periodName,
      span: a.times[0],
    }),
    [COMPARISON_VERSION_KEY]: Int32Array.of(COMPARISON_FORMAT_VERSION),
    champclim_comparison_settings: JSON.stringify({ means, same_profiles: sameProfiles, runs }),
    compared: `${labelA} minus ${labelB}`,
  };
  const variables = quantities.flatMap(({ quantity, of, fields }) =>
    fields.map(({ name, wording, values: data }) => {
      const { _FillValue, ...described } = fieldAttributes(quantity, of.attributes, wording);
      return {
        name,
        dimensions: of.dimensions,
        attributes: data instanceof Int32Array ? described : { ...described, _FillValue },
        data,
      };
    }),
  );
  const coordinates = await readCoordinates(a.path, a.step ?? 0);
  await writeNetcdf4(path, { ...coordinates, attributes, variables: [...coordinates.variables, ...variables] });
}
