// `fetch --list` and `fetch --check`.
import { ChampclimError } from "../../base/errors.js";
import { findAccount } from "../../io/sources/cds-account.js";
import { type Definition, describeDates, loadSource, shippedSources } from "../../io/sources/definition.js";
import { dataOf, isWebPage, webPage } from "../../io/sources/download.js";
import { Http, Transient } from "../../io/sources/http.js";
import { partsOf } from "./spelling.js";

/** The shipped ones, unless some are named. */
function definitionsOf(inputs: string[]): Definition[] {
  return [...new Set(inputs.length > 0 ? inputs.map((input) => partsOf(input).name) : shippedSources())].map(
    loadSource,
  );
}

export function listSources(inputs: string[]): string[] {
  const dated = (name: string, dates: string): string => (dates ? `${name} (${dates})` : name);
  const lines = definitionsOf(inputs).flatMap((source): [string, string][] => {
    const head: [string, string] = [`${source.name}:`, dated(source.title, describeDates(source))];
    const all = (some: Definition["limits"]): string =>
      some.map((one) => dated(one.name, describeDates(one))).join(", ");
    if (source.kind === "cds") return [head, ["", all(source.datasets)]];
    if (source.kind !== "days") return [head];
    const missions = [...source.missions];
    return [
      head,
      ...missions.map(([name, { processings }]): [string, string] => [`  ${source.name}:${name}`, all(processings)]),
    ];
  });
  const width = Math.max(...lines.map(([name]) => name.length));
  return lines.map(([name, text]) => `${name.padEnd(width)}  ${text}`);
}

/** Undefined if the source works. One try, of which only the first bytes are read. */
async function faultOf(source: Definition, http: Http): Promise<string | undefined> {
  const root = source.kind === "cds" ? findAccount(source.url).url : source.url;
  let fault: string | undefined;
  for (const path of source.check) {
    const url = new URL(path, root);
    const headers = url.search || source.kind === "cds" ? undefined : { range: "bytes=0-63" };
    fault = await http.exchange(url, { headers }, async (reply) => {
      if (reply.status !== 200 && reply.status !== 206) return `the server answered with status ${reply.status}`;
      if (url.search && isWebPage(reply)) throw webPage();
      if (!url.pathname.endsWith("/")) for await (const _ of dataOf(reply)) break;
      return undefined;
    });
    if (!fault) break;
  }
  return fault;
}

export async function checkSources(inputs: string[]): Promise<{ name: string; works: boolean; outcome: string }[]> {
  const http = new Http(new AbortController().signal);
  const check = async (source: Definition) => {
    const fault = await faultOf(source, http).catch((error: unknown) => {
      if (error instanceof Transient || (error instanceof ChampclimError && error.kind === "input"))
        return error.message;
      throw error;
    });
    const lacksKey = !fault && source.kind === "cds" && !findAccount(source.url).key;
    const outcome = fault ? `fails: ${fault}` : `works${lacksKey ? ", but needs your key in ~/.cdsapirc" : ""}`;
    return { name: source.name, works: !fault, outcome };
  };
  return Promise.all(definitionsOf(inputs).map(check)).finally(() => http.close());
}
