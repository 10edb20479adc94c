// A model on a product's bins, levels and period: the full-field mean that `build` takes of its reference.
import { fileError } from "../../base/errors.js";
import { monthsOf } from "../../base/period.js";
import { DAY_MS, type TimeSpan } from "../../base/time.js";
import { someOf } from "../../base/words.js";
import { quantityCalled } from "../../io/records/metadata.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { scanReference } from "../../science/colocation/colocate.js";
import { MIN_COVERAGE, percentOf } from "../../science/colocation/coverage.js";
import { extentOf } from "../../science/colocation/mesh.js";
import { binCount, binsPerBand } from "../../science/grid/grid.js";
import { type Channel, cellsOf, channelsOn, layoutOf } from "../../science/grid/layout.js";
import { griddedQuantity } from "../../science/physics/gridded-quantities.js";
import { type Header, settingsOf } from "../../science/trends/header.js";
import {
  DRY_ABOVE,
  feelsMoisture,
  gridOf,
  isAboveMoisture,
  isCoarseFor,
  lackFor,
} from "../../science/trends/model-like.js";
import type { Sequence } from "../../science/trends/pairing.js";
import { pooledReference } from "../shared/sample-reference.js";
import type { Model, Run } from "./model-runs.js";

const NOWHERE = { timeMs: new Float64Array(), latitudeDeg: new Float64Array(), longitudeDeg: new Float64Array() };

/** By the name of the product's variable. */
function channelsOf(header: Header, quantities: Iterable<string>): Map<string, Channel> {
  const entries = [...quantities].flatMap((name) => {
    const known = header.names.includes(name) ? quantityCalled(name) : undefined;
    return channelsOn(gridOf(header), known ? [known.name] : []).map((channel) => [name, channel] as const);
  });
  return new Map(entries);
}

export const filesOf = ({ runs }: Model): string[] => [...new Set(runs.flatMap(({ catalogue }) => catalogue.files))];

function tooLittle({ catalogue: { files, timeline } }: Run, { periodName }: Header, coverage: number): Error {
  const extent = coverage > 0 ? `only ${percentOf(coverage)}` : "none";
  return fileError(
    files,
    `the model covers ${extent} of ${periodName}; its dates are ${timeline.describe()}. Give fields for the whole period`,
  );
}

/** Where a run has fields, in words. */
export function extentInWords({ catalogue: { mesh }, pressuresHPa }: Run): string {
  const { southDeg, northDeg, westDeg, eastDeg } = extentOf(mesh);
  const span = (...ends: number[]): string => ends.map((end) => Number(end.toPrecision(3))).join(" to ");
  const levels = span(pressuresHPa[pressuresHPa.length - 1], pressuresHPa[0]);
  return `${span(southDeg, northDeg)}° N, ${span(westDeg, eastDeg)}° E and ${levels} hPa`;
}

/** The cause and the way out, if a run has no room for any bin of a product. */
export function cutOutFault({ runs }: Model, header: Header): string | undefined {
  const { latitudeEdgesDeg: edges, binWidthsDeg, gridName } = header;
  const small = runs.find(({ catalogue: { mesh } }) => {
    const { southDeg, northDeg, westDeg, eastDeg } = extentOf(mesh);
    return !binWidthsDeg.some(
      (width, band) =>
        edges[band] >= southDeg && edges[band + 1] <= northDeg && (mesh.cyclic || width <= eastDeg - westDeg),
    );
  });
  return (
    small &&
    `it is a cut-out of ${extentInWords(small)}, which holds no whole bin of ${gridName}. ` +
      "Give the model's global fields, or build on a grid of your own within that, with --quantities temperature if the levels are in moist air"
  );
}

/** What a modeller must know of the means that are compared. */
function cautions({ pairings, means }: Sequence, channels: Map<string, Channel>, { runs }: Model): string[] {
  const [[first]] = pairings;
  const where = (holds: (channel: Channel, name: string) => boolean): string =>
    someOf([...channels].filter(([name, channel]) => holds(channel, name)).map(([name]) => name));
  const dry = where(({ quantity }) => feelsMoisture(griddedQuantity(quantity)) && runs.some((run) => !run.hasHumidity));
  const coarse = where((channel) => runs.some((run) => isCoarseFor(channel, run)));
  const measured = where((_, name) => means.get(name) === "measured");
  const longestMs = Math.max(...runs.map(({ catalogue }) => catalogue.timeline.meanLengthMs));
  return [
    dry &&
      `Without the model's humidity, ${dry} can be compared only where moisture no longer matters: upwards of ${DRY_ABOVE}.`,
    coarse &&
      `The model's levels are more than 1.5 km apart between 15 and 20 km, so in ${coarse} on ${first.gridName} its tropical tropopause is smoothed away, by up to 2 K. Compare with products on its own pressure levels.`,
    measured &&
      `The measured means of ${measured} are compared, so the differences hold their sampling error. Products built with --reference are corrected for it.`,
    longestMs > first.times[0].endMs - first.times[0].startMs + 3 * DAY_MS &&
      `The model's means are longer than the products' periods, so the differences hold the change of the seasons. Give longer periods or shorter means.`,
  ].filter((warning) => typeof warning === "string" && warning !== "") as string[];
}

/** Keeps the periods that every run covers and the quantities that every run can give. */
export function limitToModel(sequences: Sequence[], model: Model, warn: (warning: string) => void): Sequence[] {
  const shortfall = (header: Header): [Run, number] | undefined =>
    model.runs
      .map((run): [Run, number] => [run, run.catalogue.timeline.coverage(header.times[0])])
      .find(([, coverage]) => coverage < MIN_COVERAGE);
  const headers = sequences.flatMap(({ pairings }) => pairings.map(([header]) => header));
  const uncovered = headers.filter(shortfall);
  if (uncovered.length === headers.length) {
    const [run, coverage] = shortfall(headers[0]) as [Run, number];
    throw tooLittle(run, headers[0], coverage);
  }
  if (uncovered.length > 0)
    warn(
      `Left out, because not all of it is in the model's files: ${someOf([...new Set(uncovered.map(({ periodName }) => periodName))])}.`,
    );

  const lacks: string[] = [];
  const limited = sequences.flatMap(({ pairings: all, means }) => {
    const pairings = all.filter(([header]) => !uncovered.includes(header));
    const channels = new Map(pairings.flatMap(([header]) => [...channelsOf(header, means.keys())]));
    for (const field of ["geopotential", "humidity"]) {
      const names = [...channels]
        .filter(([, channel]) => model.runs.some((run) => lackFor(channel, run) === field))
        .map(([name]) => name);
      if (names.length > 0)
        lacks.push(`${someOf(names)} on ${pairings[0][0].gridName} cannot be compared without the model's ${field}`);
      for (const name of names) channels.delete(name);
    }
    if (channels.size === 0) return [];
    const sequence = { pairings, means: new Map([...means].filter(([name]) => channels.has(name))) };
    for (const warning of cautions(sequence, channels, model)) warn(warning);
    return sequence;
  });
  if (limited.length === 0) {
    const cause = lacks[0] ?? "the products have no quantity that a model gives";
    throw fileError(
      filesOf(model),
      cutOutFault(model, headers[0]) ??
        `${cause}. Add files with that, or give products on pressure levels, such as zonal-36-plev19`,
    );
  }
  for (const lack of lacks) warn(`${lack}.`);
  return limited;
}

/** The spans whose means make up a product's, each with its weight. */
function spansOf(header: Header): [TimeSpan, number][] {
  const [period] = header.times;
  if (!settingsOf(header).equal_months) return [[period, 1]];
  return monthsOf(period).map((month) => {
    const part = { startMs: Math.max(month.startMs, period.startMs), endMs: Math.min(month.endMs, period.endMs) };
    return [part, (part.endMs - part.startMs) / (month.endMs - month.startMs)];
  });
}

/** By the name of the product's variable, and laid out as that is. */
export async function meansOfRun(
  run: Run,
  header: Header,
  quantities: Iterable<string>,
  pool: Pool,
): Promise<Map<string, Float32Array>> {
  const [grid, channels] = [gridOf(header), channelsOf(header, quantities)];
  const layout = layoutOf([], [...channels.values()]);
  const bins = binCount(grid);
  const sums = new Float64Array(bins * layout.width);
  const reference = pooledReference(run.catalogue, "Reading the model", pool, {});
  let weights = 0;
  for (const [span, weight] of spansOf(header)) {
    const { means, coverage } = await scanReference(reference, span, NOWHERE, [grid], layout);
    if (coverage < MIN_COVERAGE) {
      throw fileError(
        run.catalogue.files,
        `the model has values on the product's levels for ${coverage > 0 ? `only ${percentOf(coverage)}` : "none"} of ${header.periodName}. ` +
          `It covers ${extentInWords(run)}: give products within that, and fields for all their times`,
      );
    }
    for (const [i, mean] of means[0].entries()) sums[i] += weight * mean;
    weights += weight;
  }
  const entries = [...channels].map(([name, channel]) => {
    const places = cellsOf(layout, [channel]);
    const values = new Float32Array(places.length * bins).map((_, cell) => {
      const [level, bin] = [Math.floor(cell / bins), cell % bins];
      const holds =
        run.hasHumidity || isAboveMoisture(channel, channel.levels[level], grid, Math.floor(bin / binsPerBand(grid)));
      return holds ? sums[bin * layout.width + places[level]] / weights : Number.NaN;
    });
    return [name, values] as const;
  });
  return new Map(entries);
}
