// What the arguments of `compare` hold: records of products, or the runs of models.
import { basename, resolve } from "node:path";
import { ChampclimError } from "../../base/errors.js";
import { asList, type Inputs } from "../../base/options.js";
import { someOf } from "../../base/words.js";
import type { Pool } from "../../runtime/threads/pool.js";
import { builtOn, type Header, isBuilt } from "../../science/trends/header.js";
import { RECORD_VERSION_KEY } from "../../science/trends/names.js";
import { localInputs } from "../fetch/local-inputs.js";
import { findHeaders } from "../shared/derived.js";
import { findFiles } from "../shared/inputs.js";
import { type Model, modelNameOf, openModel } from "./model-runs.js";
import type { CompareOptions } from "./options.js";
import { PROBE } from "./threads.js";

export interface Sides {
  /** The products of A, and then those of each other record. */
  records: Header[][];
  /** One for each record. */
  names: string[];
  /** All the runs that were given. */
  model?: Model;
}

async function holdsProducts(inputs: Inputs, pool: Pool): Promise<boolean> {
  const files = await findFiles(inputs);
  const isCalledSo = (path: string): boolean => /^champclim_.+\.(nc|zarr)$/.test(basename(path));
  const likeliest = files.find(({ path }) => isCalledSo(path)) ?? files.find(({ named }) => named);
  return likeliest !== undefined && pool.module(PROBE).isProduct(likeliest.path);
}

/** A record stands for its products where there are none. */
async function periodsAmong(found: Header[], pool: Pool): Promise<Header[]> {
  const records = found.some(isBuilt) ? [] : found.filter(({ attributes }) => RECORD_VERSION_KEY in attributes);
  const periods = await Promise.all(records.map((record) => pool.module(PROBE).periodsOfRecord(record)));
  return [...found, ...periods.flat()];
}

/** By their receivers, or else by the first of their file names and folders that tells them apart. */
function namesOf(records: Header[][], given: Inputs[]): string[] {
  const periodsDiffer =
    records.every(({ length }) => length === 1) && new Set(records.map(([one]) => one.periodName)).size > 1;
  const receivers = (headers: Header[]): string[] => [
    ...new Set(headers.flatMap(({ attributes }) => String(attributes.platform ?? "").split(", "))),
  ];
  const ways = [
    records.map((headers) => `${someOf(receivers(headers), 2)} ${periodsDiffer ? headers[0].periodName : ""}`.trim()),
    ...[".", ".."].map((up) => given.map((inputs) => basename(resolve(asList(inputs)[0], up)))),
  ];
  return (
    ways.find((names) => names.every(Boolean) && new Set(names).size === names.length) ??
    records.map((_, i) => String.fromCharCode(65 + i))
  );
}

/** Products and models are told apart by their content. */
export async function sidesOf(options: CompareOptions, pool: Pool, warn: (warning: string) => void): Promise<Sides> {
  const { a, b, others = [], grid } = options;
  if ([a, b, ...others].some((inputs) => asList(inputs).length === 0))
    throw new ChampclimError("usage", "Name the products, and then the other products or the model files.");
  const headersOf = async (inputs: Inputs): Promise<Header[]> =>
    builtOn(await periodsAmong(await findHeaders(inputs, pool, options), pool), grid);
  const [records, products] = [[await headersOf(a)], [a]];
  const fields: { name: string; paths: string[] }[] = [];
  for (const inputs of [b, ...others]) {
    // Of a source, the products' own periods are downloaded.
    const dates = [...new Map(records[0].map(({ periodName, times }) => [periodName, times[0]])).values()].sort(
      (x, y) => x.startMs - y.startMs,
    );
    const { paths } = await localInputs(
      { ...options, b: inputs },
      { roles: { b: "fields" }, dates, fieldNames: options.fieldNames },
    );
    if (await holdsProducts(paths.b, pool)) {
      records.push(await headersOf(paths.b));
      products.push(inputs);
    } else fields.push({ name: modelNameOf(asList(inputs)), paths: paths.b });
  }
  return {
    records,
    names: records.length > 1 ? namesOf(records, products) : ["occultations"],
    model: fields.length > 0 ? await openModel(fields, pool, options, warn) : undefined,
  };
}
