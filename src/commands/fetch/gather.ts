// The method of a fetch: plan each source, announce the size, download, and account for every day and step.
import { ChampclimError, fileError } from "../../base/errors.js";
import { isoDate, type TimeSpan } from "../../base/time.js";
import { shown, urlOf } from "../../io/sources/address.js";
import { type Definition, describeDates, loadSource } from "../../io/sources/definition.js";
import { type SourceUse, sourceReport, sourceWarnings } from "../../io/sources/provenance.js";
import { withPool } from "../../runtime/threads/pool.js";
import { planAddress } from "./address.js";
import { planCds } from "./cds.js";
import { offersOf, planDays } from "./days.js";
import { planMonths } from "./months.js";
import type { Needs, Piece, Plan } from "./plan.js";
import { Session, type SessionOptions } from "./session.js";
import { isAddress, partsOf } from "./spelling.js";
import { planStore } from "./store.js";
import { announce, bytesOf, transfer } from "./transfer.js";

/** A source as the user spelled it, and what it must give if only one kind of data can serve. */
export interface Wanted {
  input: string;
  role?: "profiles" | "fields";
}

export interface Gathered {
  input: string;
  paths: string[];
  use: SourceUse;
  /** What was downloaded, or would be. */
  bytes: number;
  matchResolution: boolean;
}

interface Source {
  input: string;
  /** The spelling that may be shown. */
  label: string;
  url: URL;
  words: string[];
  definition?: Definition;
}

function sourcesOf({ input, role }: Wanted, spans: TimeSpan[], needs: Needs): Source[] {
  const usage = (message: string): ChampclimError => new ChampclimError("usage", message);
  if (isAddress(input)) {
    const url = urlOf(input);
    if (url) return [{ input, label: /^http/i.test(input) ? shown(url) : input, url, words: [] }];
    throw usage(`${input.split("//")[0]}// begins no address that can be read. Use https://, s3:// or gs://.`);
  }
  const { name, words } = partsOf(input);
  const definition = loadSource(name);
  const gives = definition.kind === "days" ? "profiles" : "fields";
  if (role && role !== gives) {
    const way = gives === "fields" ? "Give it after --reference" : "Give era5:, jra3q: or cds:";
    throw usage(
      `${input} gives ${gives === "fields" ? "model fields, not profiles" : "profiles, not model fields"}. ${way}.`,
    );
  }
  if (gives === "fields" && words.length > 0) throw usage(`${input} takes nothing after its colon. Write ${name}:.`);
  const offers = definition.kind === "days" ? offersOf(definition, words).offers : [];
  if (spans.length === 0) {
    throw usage(`${input} needs dates. Give --period one period, as in JJA2003, or add --span, as in --span 2003.`);
  }
  const source = { input, label: input, url: definition.url, words, definition };
  const has = (content: string): boolean => offers.some(({ file }) => file.content === content);
  if (!needs.moist || !has("dry") || !has("moist")) return [source];
  return [source, { ...source, label: `${input.replace(/\/$/, "")}/moist`, words: [...words, "moist"] }];
}

async function planOf(
  { url, words, definition }: Source,
  spans: TimeSpan[],
  needs: Needs,
  session: Session,
): Promise<Plan> {
  switch (definition?.kind) {
    case undefined:
      return planAddress(url, { spans, fieldNames: needs.fieldNames }, session);
    case "days":
      return planDays(definition, words, spans, needs, session);
    case "months":
      return planMonths(definition, spans, session);
    case "cds":
      return planCds(definition, spans, session);
    case "zarr": {
      const plan = await planStore(url, { spans }, session, definition);
      if (plan) return plan;
      throw fileError(shown(url), "the server has no Zarr store there. If it has moved, see the manual's Sources page");
    }
  }
}

/** Refuses a source that gives nothing at all. */
function checkAny(pieces: Piece[], plan: Plan, { label, definition }: Source, spans: TimeSpan[]): void {
  if (pieces.some(({ timesMs }) => timesMs.length > 0) || (pieces.length > 0 && plan.dates === undefined)) return;
  const wanted = spans.length > 0 ? ` for ${spans.map(describeDates).slice(0, 3).join(", ")}` : "";
  const dates = plan.dates ?? (definition && describeDates(definition));
  const way = definition?.instead ?? "Check --period, and see champclim fetch --list";
  throw new ChampclimError(
    "input",
    `${label} has nothing${wanted}${dates ? `; its dates are ${dates}` : ""}. ${way}.`,
    label,
  );
}

function accountFor(source: Source, plan: Plan, found: Piece[], spans: TimeSpan[]): Gathered {
  const { input, label, url, definition } = source;
  const foundMs: SourceUse["foundMs"] = {};
  let accessed = "";
  for (const { timesMs, files, processing = definition?.name ?? "" } of found) {
    const receipts = files.map(({ entry }) => entry.receipt());
    for (const receipt of receipts) if (receipt && receipt.time > accessed) accessed = receipt.time;
    for (const version of receipts[0]?.versions?.length ? receipts[0].versions : [""]) {
      const name = `${processing} ${version}`.trim();
      if (timesMs.length > 0) foundMs[name] = [...(foundMs[name] ?? []), ...timesMs];
    }
  }
  accessed = accessed.slice(0, 10) || isoDate(Date.now());
  const isFound = new Set(found);
  const applies = ({ startMs, endMs }: TimeSpan) => spans.some((span) => span.startMs < endMs && span.endMs > startMs);
  const use: SourceUse = {
    ...{ source: label, title: definition?.title, address: shown(url), accessed },
    unit: definition?.kind === "days" ? "day" : "step",
    foundMs,
    missingMs: plan.pieces.flatMap((piece) => (isFound.has(piece) ? [] : piece.timesMs)),
    substitutions: plan.substitutions ?? [],
    limits: definition?.limits.filter(applies).map(({ name }) => name) ?? [],
    citation: (plan.citation ?? definition?.citation)?.replaceAll("{accessed}", accessed),
    acknowledgement: definition?.acknowledgement,
    licence: definition?.licence,
  };
  const paths = found.flatMap(({ files }) => files.map(({ entry, name }) => entry.pathOf(name)));
  const matchResolution = definition !== undefined && definition.kind !== "days" && definition.matchResolution;
  return { input, paths, use, bytes: bytesOf(plan), matchResolution };
}

/** After a dry run, the paths are where the files would be. */
export function gather(
  wanted: Wanted[],
  spans: TimeSpan[],
  needs: Needs,
  options: SessionOptions,
): Promise<Gathered[]> {
  const all = wanted.flatMap((one) => sourcesOf(one, spans, needs));
  const sources = [...new Map(all.map((source) => [`${source.input} ${source.label}`, source])).values()];
  return withPool(options, async (pool) => {
    const session = new Session(options, pool);
    try {
      const plans: Plan[] = [];
      const planned = ({ pieces }: Plan): Piece[] => pieces.filter(({ files }) => files.length > 0);
      for (const source of sources) {
        if (!options.offline)
          options.onProgress?.({ stage: "Looking up the sources", done: plans.length, total: sources.length });
        const plan = await planOf(source, spans, needs, session);
        checkAny(planned(plan), plan, source, spans);
        plans.push(plan);
      }
      announce(new Map(sources.map(({ label }, i) => [label, plans[i]])), session);
      if (!options.dryRun) await transfer(plans, session);
      return sources.map((source, i) => {
        const isHeld = ({ files }: Piece): boolean => files.every(({ entry, name }) => entry.holds(name));
        const found = planned(plans[i]).filter((piece) => options.dryRun || isHeld(piece));
        checkAny(found, plans[i], source, spans);
        const gathered = accountFor(source, plans[i], found, spans);
        for (const warning of sourceWarnings(sourceReport(gathered.use))) options.onWarning?.(warning);
        return gathered;
      });
    } finally {
      await session.close();
    }
  });
}
