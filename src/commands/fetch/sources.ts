// What a spelling stands for in a job. Whatever is wrong with it is found here, before any request.
import { ChampclimError } from "../../base/errors.js";
import { shown, urlOf } from "../../io/sources/address.js";
import { type DaysSource, type Definition, loadSource } from "../../io/sources/definition.js";
import { centreKey } from "../../science/profiles/centres.js";
import { offersOf } from "./days.js";
import type { Needs } from "./plan.js";
import { isAddress, partsOf } from "./spelling.js";

export interface Wanted {
  /** As the user spelled it. */
  input: string;
  /** The only kind of data that can serve, if there is one. */
  role?: "profiles" | "fields";
  /** The processing centres that the job keeps. */
  centres?: readonly string[];
}

export interface Source {
  /** A spelling that may be shown. */
  label: string;
  url: URL;
  words: string[];
  /** A bare address has none. */
  definition?: Definition;
  /** The job has asked for it, not the user, so it may prove empty. */
  isAdded?: boolean;
}

const usage = (message: string): ChampclimError => new ChampclimError("usage", message);

function narrowed(source: Source, word: string): Source {
  return { ...source, label: `${source.label.replace(/\/$/, "")}/${word}`, words: [...source.words, word] };
}

/** One source for each centre that the job keeps, and beside it the moist halves if the job needs them. */
function widened(source: Source, definition: DaysSource, { centres = [] }: Wanted, needs: Needs): Source[] {
  const { offers } = offersOf(definition, source.words);
  const offered = [...new Set(offers.map(({ processing }) => processing.name))];
  const kept = offered.filter((name) => centres.some((centre) => centreKey(centre) === centreKey(name)));
  const dry = offered.length > 1 && kept.length > 0 ? kept.map((name) => narrowed(source, name)) : [source];
  const hasBoth = ["dry", "moist"].every((content) => offers.some(({ file }) => file.content === content));
  return needs.moist && hasBoth ? [...dry, ...dry.map((one) => ({ ...narrowed(one, "moist"), isAdded: true }))] : dry;
}

export function sourcesOf(wanted: Wanted, hasDates: boolean, needs: Needs): Source[] {
  const { input, role } = wanted;
  if (isAddress(input)) {
    const url = urlOf(input);
    if (url) return [{ label: /^http/i.test(input) ? shown(url) : input, url, words: [] }];
    throw usage(`${input.split("//")[0]}// begins no address that can be read. Use https://, s3:// or gs://.`);
  }
  const { name, words } = partsOf(input);
  const definition = loadSource(name);
  const source = { label: input, url: definition.url, words, definition };
  if (definition.kind === "days") {
    if (role === "fields") throw usage(`${input} gives profiles, not model fields. Give era5:, jra3q: or cds:.`);
  } else {
    if (role === "profiles") throw usage(`${input} gives model fields, not profiles. Give it after --reference.`);
    if (words.length > 0) throw usage(`${input} takes nothing after its colon. Write ${name}:.`);
  }
  const sources = definition.kind === "days" ? widened(source, definition, wanted, needs) : [source];
  if (hasDates) return sources;
  throw usage(`${input} needs dates. Give --period one period, as in JJA2003, or add --span, as in --span 2003.`);
}
