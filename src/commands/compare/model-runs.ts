// Sorts model files into runs: one model and member each.
import { basename, dirname } from "node:path";
import { DAY_MS, isoDate } from "../../base/time.js";
import { counted } from "../../base/words.js";
import { assembleCatalogue, type Catalogue } from "../../io/reference/catalogue.js";
import { choiceOf, type ReferenceChoice } from "../../io/reference/choice.js";
import type { Field } from "../../io/reference/fields.js";
import type { Pool } from "../../runtime/threads/pool.js";
import type { ModelContent } from "../../science/trends/model-like.js";
import { findModelFields } from "../shared/open-reference.js";

export interface Run extends ModelContent {
  name: string;
  catalogue: Catalogue;
}

export interface Model {
  /** That of the one run, or of the mean of several. */
  name: string;
  runs: Run[];
}

type Named = [name: string, fields: Field[]];

const stemOf = (path: string): string => basename(path).replace(/\.(nc4?|gri?b\d?|zarr|zip)$/i, "");
const temperaturesIn = (fields: Field[]): Field[] => fields.filter(({ role }) => role === "temperature");

/** Whether some sets of fields are each a model of their own: all have temperature at one same time and level. */
function areRivals(sets: Field[][]): boolean {
  const [first, ...others] = sets.map((fields) => temperaturesIn(fields));
  const meet = (a: Field, b: Field): boolean => {
    // Monthly means are stamped at other moments in other calendars, so for those the month decides.
    const isMonthly = [a, b].every(({ times }) => times[1]?.timeMs - times[0].timeMs > 27 * DAY_MS);
    const keysOf = ({ times }: Field): string[] =>
      times.flatMap(({ timeMs, expver }) =>
        Number.isNaN(timeMs) ? [] : `${isMonthly ? isoDate(timeMs).slice(0, 7) : timeMs} ${expver}`,
      );
    const own = new Set(keysOf(a));
    return a.levels.some((level) => b.levels.includes(level)) && keysOf(b).some((key) => own.has(key));
  };
  return others.length > 0 && others.every((fields) => fields.some((b) => first.some((a) => meet(a, b))));
}

function groupedBy(fields: Field[], keyOf: (field: Field) => string | undefined): Named[] {
  const keys = new Set(fields.flatMap((field) => keyOf(field) ?? []));
  return [...keys].map((key) => [key, fields.filter((field) => keyOf(field) === key)]);
}

/**
 * Files that name their model go by that name. The others are one model, in pieces of time or of variables, unless the
 * arguments, or the files or folders in one, hold the same times.
 */
function modelsIn(given: Named[]): Named[] {
  const named = groupedBy(
    given.flatMap(([, fields]) => fields),
    ({ model }) => model,
  );
  const nameless = given
    .map(([name, fields]): Named => [name, fields.filter(({ model }) => !model)])
    .filter(([, { length }]) => length > 0);
  const rest = nameless.flatMap(([, fields]) => fields);
  if (temperaturesIn(rest).length === 0) return named.map(([name, fields]) => [name, [...fields, ...rest]]);
  const apart = areRivals(nameless.map(([, fields]) => fields))
    ? nameless
    : [[nameless.length > 1 ? "model" : nameless[0][0], rest] as Named];
  return [
    ...named,
    ...apart.flatMap(([name, fields]): Named[] => {
      const ways = [({ path }: Field) => path, ({ path }: Field) => dirname(path)].map((keyOf) =>
        groupedBy(fields, keyOf),
      );
      const rivals = ways.find((parts) => areRivals(parts.map(([, own]) => own)));
      return rivals?.map(([path, own]) => [stemOf(path), own]) ?? [[name, fields]];
    }),
  ];
}

/** What a model is called whose files do not say. */
export function modelNameOf([first, second]: string[]): string {
  return second || /[*?[{]/.test(first) ? "model" : stemOf(first).replace(/:$/, "");
}

/** Every member is a run, unless `--member` chooses one. */
export async function openModel(
  inputs: { name: string; paths: string[] }[],
  pool: Pool,
  options: ReferenceChoice,
  warn: (warning: string) => void,
): Promise<Model> {
  const choice = choiceOf(options);
  const given: Named[] = [];
  for (const { name, paths } of inputs) given.push([name, (await findModelFields(paths, pool, choice)).fields]);
  const runs = modelsIn(given).flatMap(([model, fields]) => {
    const members =
      choice.member === undefined ? [...new Set(temperaturesIn(fields).map(({ member }) => member))] : [choice.member];
    return (members.length > 0 ? members : [undefined]).map((member): Run => {
      const catalogue = assembleCatalogue(fields, { ...choice, member }, true);
      const { hasHumidity, pressuresHPa, vertical } = catalogue;
      const name = member === undefined ? model : `${model} ${member}`;
      // What the lack of humidity means for a comparison is said where its quantities are known.
      for (const warning of catalogue.warnings.filter((text) => !text.includes("no specific humidity")))
        warn(warning.replace(/^The reference/, `The model (${model})`));
      const hasHeights = vertical.roles.some((role) => role === "geopotential" || role === "surfaceGeopotential");
      return { name, catalogue, hasHumidity, hasHeights, pressuresHPa };
    });
  });
  for (const [i, run] of runs.entries())
    if (runs.findIndex(({ name }) => name === run.name) < i) run.name += ` (${i + 1})`;
  return { name: runs.length > 1 ? `the mean of ${counted(runs.length, "run")}` : runs[0].name, runs };
}
