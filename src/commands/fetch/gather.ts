// The method of a fetch: plan each source, announce the size, download, and account for every day and step.
import { blame, ChampclimError, fileError, isMachineFault } from "../../base/errors.js";
import { isoDate, type TimeSpan } from "../../base/time.js";
import { shown } from "../../io/sources/address.js";
import { describeDates } from "../../io/sources/definition.js";
import type { SourceUse } from "../../io/sources/provenance.js";
import { withPool } from "../../runtime/threads/pool.js";
import { planAddress } from "./address.js";
import { planCds } from "./cds.js";
import { planDays } from "./days.js";
import { planMonths } from "./months.js";
import { groupedBy, type Item, type Needs, type Plan, sum } from "./plan.js";
import { Session, type SessionOptions } from "./session.js";
import { type Source, sourcesOf, type Wanted } from "./sources.js";
import { planStore } from "./store.js";
import { announce, bytesOf, transfer } from "./transfer.js";

export interface Gathered {
  /** For each that was wanted, its local files. */
  paths: string[][];
  uses: SourceUse[];
  /** What was downloaded, or would be. */
  bytes: number;
  matchResolution: boolean;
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
function checkAny(items: Item[], plan: Plan, { label, definition }: Source, spans: TimeSpan[]): Plan {
  if (items.some(({ timesMs }) => timesMs.length > 0) || (items.length > 0 && plan.dates === undefined)) return plan;
  const wanted = spans.length > 0 ? ` for ${spans.map(describeDates).slice(0, 3).join(", ")}` : "";
  const dates = plan.dates ?? (definition && describeDates(definition));
  const way = definition?.instead ?? "Check --period, and see champclim fetch --list";
  throw new ChampclimError(
    "input",
    `${label} has nothing${wanted}${dates ? `; its dates are ${dates}` : ""}. ${way}.`,
    label,
  );
}

function accountFor(source: Source, plan: Plan, found: Item[], spans: TimeSpan[]): SourceUse {
  const { label, url, definition } = source;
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
  return {
    ...{ source: label, title: definition?.title, address: shown(url), accessed },
    unit: definition?.kind === "days" ? "day" : "step",
    foundMs,
    missingMs: plan.items.flatMap((item) => (isFound.has(item) ? [] : item.timesMs)),
    substitutions: plan.substitutions ?? [],
    limits: definition?.limits.filter(applies).map(({ name }) => name) ?? [],
    citation: (plan.citation ?? definition?.citation)?.replaceAll("{accessed}", accessed),
    acknowledgement: definition?.acknowledgement,
    licence: definition?.licence,
  };
}

async function gatherIn(session: Session, sources: Source[], spans: TimeSpan[], needs: Needs) {
  const { offline, dryRun, onProgress, onWarning } = session.options;
  const planned = ({ items }: Plan): Item[] => items.filter(({ files }) => files.length > 0);
  const plans = new Map<Source, Plan>();
  for (const [done, source] of sources.entries()) {
    if (!offline) onProgress?.({ stage: "Looking up the sources", done, total: sources.length });
    const plan = await planOf(source, spans, needs, session);
    if (source.isAdded && plan.items.length === 0) onWarning?.(`${source.label} has nothing for these dates.`);
    else plans.set(source, checkAny(planned(plan), plan, source, spans));
  }

  announce(new Map([...plans].map(([{ label }, plan]) => [label, plan])), session);
  if (!dryRun) await transfer([...plans.values()], session);

  const isHeld = ({ files }: Item): boolean => files.every(({ entry, name }) => entry.holds(name));
  return [...plans].map(([source, plan]) => {
    const found = planned(plan).filter((item) => dryRun || isHeld(item));
    checkAny(found, plan, source, spans);
    const paths = found.flatMap(({ files }) => files.map(({ entry, name }) => entry.pathOf(name)));
    return { key: keyOf(source), paths, use: accountFor(source, plan, found, spans), bytes: bytesOf(plan) };
  });
}

const keyOf = ({ label, url }: Source): string => `${label} ${url.href}`;

/** After a dry run, the paths are where the files would be. */
export async function gather(
  wanted: Wanted[],
  spans: TimeSpan[],
  needs: Needs,
  options: SessionOptions,
): Promise<Gathered> {
  const each = wanted.map((one) => sourcesOf(one, spans.length > 0, needs));
  const sources = groupedBy(each.flat(), keyOf).map((same) => same.find(({ isAdded }) => !isAdded) ?? same[0]);
  const outcomes = await withPool(options, async (pool) => {
    const session = new Session(options, pool);
    try {
      return await gatherIn(session, sources, spans, needs);
    } catch (error) {
      throw isMachineFault(error) ? blame(session.cache, error, "output") : error;
    } finally {
      await session.close();
    }
  });
  const pathsOf = (source: Source): string[] => outcomes.find(({ key }) => key === keyOf(source))?.paths ?? [];
  return {
    paths: each.map((own) => own.flatMap(pathsOf)),
    uses: outcomes.map(({ use }) => use),
    bytes: sum(outcomes.map(({ bytes }) => bytes)),
    matchResolution: sources.some(({ definition }) => definition?.kind !== "days" && definition?.matchResolution),
  };
}
