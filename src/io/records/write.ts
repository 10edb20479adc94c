// The record file, written a step at a time. This runs in a worker thread.

import { DAY_MS } from "../../base/time.js";
import { anomaliesOf, baseCycle, type Fits, meanOfCycle } from "../../science/trends/cells.js";
import { singles, type Wording } from "../../science/trends/derived-field.js";
import { SIGNIFICANT } from "../../science/trends/fit.js";
import { sourceOf } from "../../science/trends/header.js";
import { RECORD_VERSION_KEY } from "../../science/trends/names.js";
import type { Plan } from "../../science/trends/plan.js";
import type { Series } from "../../science/trends/timeline.js";
import { copyAttributes } from "../containers/copy.js";
import type { NumberArray, OutputAttributes, OutputVariable } from "../containers/dataset.js";
import { Netcdf4Writer } from "../containers/netcdf/netcdf4-writer.js";
import { readCoordinates } from "./header.js";
import { derivedAttributes, fieldAttributes, hasRelativeForm } from "./metadata.js";
import { completeOf, type Joined, joinedMean, seriesOf, wholeOf } from "./series.js";

const RECORD_FORMAT_VERSION = 1;

export interface RecordContent {
  path: string;
  plan: Plan;
  joined: Map<string, Joined>;
  /** By quantity. */
  fits: Map<string, Fits>;
}

/** A variable along time has `at` in place of its data. */
interface Planned extends OutputVariable {
  at?(step: number): NumberArray;
}

function joinedVariable(name: string, variable: Joined, names: string[]): Planned {
  const { ancillary_variables: ancillary, ...attributes } = copyAttributes(variable.attributes);
  const kept = String(ancillary ?? "")
    .split(" ")
    .filter((other) => names.includes(other));
  const described = { ...attributes, ...(kept.length > 0 && { ancillary_variables: kept.join(" ") }) };
  const { dimensions } = variable;
  const valuesAt = seriesOf(variable.places, wholeOf(variable));
  if (/(?<!_effective)_count$/.test(name)) {
    // NaN becomes 0: a gap has no profiles.
    return {
      name,
      dimensions,
      attributes: described,
      data: new Int32Array(),
      at: (step) => new Int32Array(valuesAt(step)),
    };
  }
  const filled = { ...described, _FillValue: Float32Array.of(Number.NaN) };
  return { name, dimensions, attributes: filled, data: new Float32Array(), at: valuesAt };
}

function fittedVariables(quantity: string, fits: Fits, { plan, joined }: RecordContent): Planned[] {
  const { timeline, regressors, model, means, base } = plan;
  const sourceName = sourceOf(quantity, means.get(quantity) ?? "measured");
  const source = joinedMean(joined, quantity, means.get(quantity) ?? "measured");
  const { cells } = wholeOf(source);
  const series = completeOf(source, timeline);
  const cycle = base ? baseCycle(series, base.steps, model.perYear) : fits.cycle;
  const level = meanOfCycle(fits.cycle);
  const describe = (wording: Wording): OutputAttributes => ({
    ...fieldAttributes(quantity, source.attributes, wording),
    source_variable: sourceName,
  });
  const lasting = (ending: string, wording: Wording, values: Float64Array): Planned => ({
    name: `${quantity}_${ending}`,
    dimensions: source.dimensions.slice(1),
    attributes: describe(wording),
    data: singles(cells, (cell) => values[cell] * (wording.relativeTo ? 100 / level[cell] : 1)),
  });
  const changing = (ending: string, wording: Wording, at: Series): Planned => ({
    name: `${quantity}_${ending}`,
    dimensions: source.dimensions,
    attributes: describe(wording),
    data: new Float32Array(),
    at: (step) => {
      const values = at(step);
      return singles(cells, (cell) => values[cell]);
    },
  });
  const mean = `the ${means.get(quantity) === "corrected" ? "sampling-corrected" : "measured"} mean`;
  const allowance = model.autocorrelation
    ? "It allows for lag-one autocorrelation."
    : "It takes the noise as uncorrelated.";
  const error = `One standard error. ${allowance} Beyond ${SIGNIFICANT} of them from zero, a value is significant at the 5 % level.`;
  const beside = ["the annual cycle", ...regressors.map(({ name }) => name)].join(" and ");

  const inForm = (form: string, relativeTo?: string): Planned[] => [
    changing(
      `anomaly${form}`,
      { title: "% anomaly", comment: `Departure of ${mean} from its annual cycle.`, relativeTo },
      anomaliesOf(series, cycle, relativeTo ? level : undefined),
    ),
    lasting(
      `trend${form}`,
      {
        title: "trend of %",
        comment: `Linear trend per decade of ${mean}, fitted together with ${beside}.`,
        perDecade: true,
        relativeTo,
      },
      fits.coefficients[0],
    ),
    lasting(
      `trend_error${form}`,
      { title: "standard error of the trend of %", comment: error, perDecade: true, quality: true, relativeTo },
      fits.errors[0],
    ),
    ...regressors.flatMap(({ name }, k) => [
      lasting(
        `${name}_response${form}`,
        { title: `response of % to ${name}`, comment: `Change of ${mean} for one unit of ${name}.`, relativeTo },
        fits.coefficients[k + 1],
      ),
      lasting(
        `${name}_response_error${form}`,
        { title: `standard error of the response of % to ${name}`, comment: error, quality: true, relativeTo },
        fits.errors[k + 1],
      ),
    ]),
  ];
  const cycleComment = `The value of ${mean} that is usual for the ${timeline.unit}, ${base ? `in ${base.name}` : "at the middle of the record"}.`;
  const countWording = {
    title: `number of ${timeline.unit}s in the trend of %`,
    comment: "0 where there is no trend.",
    units: "1",
    quality: true,
  };
  const { _FillValue, ...countAttributes } = describe(countWording);
  const correlationComment = `Of what the fit leaves, from one ${timeline.unit} to the next.`;
  const correlation = { title: "lag-one autocorrelation of %", comment: correlationComment, units: "1", quality: true };
  return [
    changing("annual_cycle", { title: "annual cycle of %", comment: cycleComment }, (step) =>
      Float32Array.from(cycle[step % model.perYear]),
    ),
    ...inForm(""),
    ...(hasRelativeForm(quantity) ? inForm("_relative", "the mean of the annual cycle") : []),
    {
      ...lasting("trend_count", countWording, fits.count),
      attributes: countAttributes,
      data: Int32Array.from(fits.count),
    },
    ...(model.autocorrelation ? [lasting("autocorrelation", correlation, fits.correlation)] : []),
  ];
}

function timeVariables({ timeline, regressors }: Plan): Planned[] {
  const along = (
    name: string,
    attributes: OutputAttributes,
    at: (step: number) => number[],
    more: string[] = [],
  ): Planned => ({
    name,
    dimensions: ["time", ...more],
    attributes,
    data: new Float64Array(),
    at: (step) => Float64Array.from(at(step)),
  });
  const days = (step: number): number[] => [timeline.steps[step].startMs / DAY_MS, timeline.steps[step].endMs / DAY_MS];
  const time = {
    standard_name: "time",
    long_name: "middle of the period",
    units: "days since 1970-01-01 00:00:00",
    calendar: "standard",
    axis: "T",
    coverage_content_type: "coordinate",
    bounds: "time_bnds",
  };
  const indices = regressors.map(({ name, values }) => {
    const attributes = { long_name: `regressor ${name}`, units: "1", _FillValue: Float64Array.of(Number.NaN) };
    return along(`regressor_${name}`, attributes, (step) => [Number.isNaN(values[step]) ? Number.NaN : values[step]]);
  });
  return [
    along("time", time, (step) => [(days(step)[0] + days(step)[1]) / 2]),
    along("time_bnds", {}, days, ["bnds"]),
    ...indices,
  ];
}

function globalAttributes({ headers, timeline, means, regressors, model, base }: Plan): OutputAttributes {
  const { steps, unit, perYear } = timeline;
  const span = { startMs: steps[0].startMs, endMs: steps[steps.length - 1].endMs };
  const periods = `${headers[0].periodName} to ${headers[headers.length - 1].periodName}`;
  const settings = {
    means: Object.fromEntries(means),
    regressors: regressors.map(({ name }) => name),
    autocorrelation: model.autocorrelation,
    base: base?.name,
  };
  return {
    ...derivedAttributes(headers, {
      command: "trends",
      title: `Radio-occultation climate record, ${periods}, ${headers[0].gridName}`,
      summary: `Means of each ${unit} from GNSS radio occultation, with their annual cycle, anomalies and linear trends.`,
      periodName: "record",
      span,
    }),
    time_coverage_duration: `P${(steps.length * 12) / perYear}M`,
    time_coverage_resolution: `P${12 / perYear}M`,
    [RECORD_VERSION_KEY]: Int32Array.of(RECORD_FORMAT_VERSION),
    champclim_record_settings: JSON.stringify(settings),
    periods_with_products: `${headers.length} of ${steps.length}`,
  };
}

export async function writeRecord(content: RecordContent): Promise<void> {
  const { path, plan, joined, fits } = content;
  // An axis that only some products have is taken from one of those.
  const axes = new Map(plan.headers.flatMap((header) => Object.keys(header.axes).map((axis) => [axis, header.path])));
  const dimensions: Record<string, number> = { time: 0 };
  const coordinates = new Map<string, Planned>();
  for (const holder of new Set(axes.values())) {
    const read = await readCoordinates(holder);
    Object.assign(dimensions, read.dimensions);
    for (const variable of read.variables) coordinates.set(variable.name, variable);
  }
  const names = [...joined.keys()];
  const variables = [
    ...timeVariables(plan),
    ...coordinates.values(),
    ...[...joined].map(([name, variable]) => joinedVariable(name, variable, names)),
    ...[...fits].flatMap(([quantity, fitted]) => fittedVariables(quantity, fitted, content)),
  ];
  const writer = await Netcdf4Writer.create(path);
  try {
    writer.add({ dimensions, unlimited: "time", attributes: globalAttributes(plan), variables });
    for (const step of plan.timeline.steps.keys()) {
      writer.append(Object.fromEntries(variables.flatMap(({ name, at }) => (at ? [[name, at(step)]] : []))));
    }
  } finally {
    writer.close();
  }
}
