// Reading the variables of a NetCDF file that holds one occultation.

import { ContentError } from "../../base/errors.js";
import { utcMs } from "../../base/time.js";
import { type Dataset, numberAttribute, requireVariable, textAttribute, type Variable } from "../containers/dataset.js";
import { type Conversion, readSingles, readValues } from "../containers/packing.js";
import { conversionOf, type Unit } from "../containers/units.js";

/** The time in the global attributes `year` to `second`. NaN if there is none. */
export function calendarTimeOf(dataset: Dataset): number {
  const [year, month, day, hour, minute, second] = ["year", "month", "day", "hour", "minute", "second"].map((name) =>
    numberAttribute(dataset, name),
  );
  return utcMs(year, month, day, hour, minute, second || 0);
}

/** Units as ROPP writes them. */
const SPELT_OUT = new Map<unknown, string>([
  ["geopotential metres", "gpm"],
  ["gram / kilogram", "g/kg"],
  ["kilogram / kilogram", "kg/kg"],
]);

function toRadians(variable: Variable): Conversion {
  const units = textAttribute(variable, "units");
  if (/^(|1|rad(ians?)?)$/i.test(units)) return { scale: 1, offset: 0 };
  throw new ContentError(`${variable.name} is in "${units}", not in radians. Correct its units attribute`);
}

/** The variables that lie along the same dimensions as `axis`. One that the file lacks reads as `undefined`. */
export class Columns {
  private readonly dimensions: string[];

  /** `fill` is the format's mark of a missing value, whether or not a file says so. */
  constructor(
    private readonly dataset: Dataset,
    axis: string,
    private readonly fill?: number,
  ) {
    this.dimensions = requireVariable(dataset, axis).dimensions;
  }

  private find(name: string): Variable | undefined {
    if (!this.dataset.variables.has(name)) return undefined;
    const variable = requireVariable(this.dataset, name, this.dimensions);
    const { attributes } = variable;
    if (this.fill !== undefined) attributes.missing_value ??= [this.fill];
    attributes.units = SPELT_OUT.get(attributes.units) ?? attributes.units;
    return variable;
  }

  /** In `unit`, from the units that the variable states or else those that the format prescribes. */
  singles(name: string, unit: Unit, prescribed: string): Promise<Float32Array> | undefined {
    const variable = this.find(name);
    return variable && readSingles(variable, conversionOf(variable, unit, prescribed));
  }

  doubles(name: string, unit: Unit, prescribed: string): Promise<Float64Array> | undefined {
    const variable = this.find(name);
    return variable && readValues(variable, conversionOf(variable, unit, prescribed));
  }

  angles(name: string): Promise<Float64Array> | undefined {
    const variable = this.find(name);
    return variable && readValues(variable, toRadians(variable));
  }

  /** As `doubles`, for a variable that must be there. */
  async required(name: string, unit: Unit, prescribed: string): Promise<Float64Array> {
    requireVariable(this.dataset, name);
    return (await this.doubles(name, unit, prescribed)) ?? new Float64Array(0);
  }
}
