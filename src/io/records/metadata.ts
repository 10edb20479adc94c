// What records and comparisons say about themselves and their variables.
import { createHash } from "node:crypto";
import { isoTime, type TimeSpan } from "../../base/time.js";
import { GRIDDED_QUANTITIES, type GriddedQuantity } from "../../science/physics/gridded-quantities.js";
import type { Wording } from "../../science/trends/derived-field.js";
import type { Header } from "../../science/trends/header.js";
import { copyAttributes } from "../containers/copy.js";
import type { Attributes, OutputAttributes } from "../containers/dataset.js";
import { VERSION } from "../package.js";
import { PRODUCT_VERSION_KEY } from "../products/metadata.js";
import { OBS4MIPS_NAMES } from "../products/obs4mips.js";

/** True of one product, and not of what is made from several even if they happen to agree. */
const NOT_INHERITED =
  /^(profiles_used|files_read|months_with_profiles|reference_coverage|time_coverage_.*|metadata_link|tracking_id|variable_id|creation_date)$/;

export interface Derivation {
  command: string;
  title: string;
  summary: string;
  periodName: string;
  span: TimeSpan;
}

/** The attributes on which all the products agree, such as their maker and licence, and those of the new file. */
export function derivedAttributes(
  headers: Header[],
  { command, title, summary, periodName, span }: Derivation,
): OutputAttributes {
  const all = (name: string): string[] => headers.map(({ attributes }) => String(attributes[name] ?? ""));
  const [{ attributes, gridName }] = headers;
  const agreed = Object.entries(attributes).filter(
    ([name]) => !NOT_INHERITED.test(name) && new Set(all(name)).size === 1,
  );
  const simulated = headers.some((header) => header.simulated);
  const platforms = [...new Set(all("platform").flatMap((names) => names.split(", ")))].filter(Boolean);
  const fixedSeconds = Number(process.env.SOURCE_DATE_EPOCH || Number.NaN);
  const created = isoTime(1000 * Math.floor(Number.isFinite(fixedSeconds) ? fixedSeconds : Date.now() / 1000));
  return {
    ...copyAttributes(Object.fromEntries(agreed)),
    title: simulated ? `${title} (simulated)` : title,
    summary: simulated ? `Made from simulated data, not from measurements alone. ${summary}` : summary,
    source: `${simulated ? "Simulated " : ""}GNSS radio occultation, gridded by champclim`,
    history: `${created}: champclim ${VERSION} ${command}`,
    id: `champclim_${gridName}_${periodName}`.replaceAll(" ", "_"),
    date_created: created,
    ...(platforms.length > 0 && { platform: platforms.join(", ") }),
    time_coverage_start: isoTime(span.startMs),
    time_coverage_end: isoTime(span.endMs),
    [PRODUCT_VERSION_KEY]: Int32Array.of(Math.max(...all(PRODUCT_VERSION_KEY).map(Number))),
    champclim_version: VERSION,
    champclim_grid: gridName,
    champclim_period: periodName,
    input_digest: createHash("sha256").update(all("input_digest").join("\n")).digest("hex"),
    simulated: String(simulated),
    // The periods of one build share their skipped files, so a sum would count each many times.
    ...(all("files_skipped").some(Boolean) && {
      files_skipped: Int32Array.of(Math.max(...all("files_skipped").map(Number))),
    }),
  };
}

/** The quantity that a product's variable is the mean of, by our name or obs4MIPs'. */
export function quantityCalled(variable: string): GriddedQuantity | undefined {
  return GRIDDED_QUANTITIES.find(({ name }) => [name, OBS4MIPS_NAMES[name]?.name].includes(variable));
}

/** Whether a quantity's changes are also given in percent, as its errors are. */
export const hasRelativeForm = (quantity: string): boolean => quantityCalled(quantity)?.relative ?? false;

/** The attributes of a field that is derived from a mean with the attributes `of`. */
export function fieldAttributes(quantity: string, of: Attributes, wording: Wording): OutputAttributes {
  const { title, comment, perDecade, relativeTo, quality } = wording;
  const [, label, note = ""] = /^(.*?)( \(N-units\))?$/s.exec(String(of.long_name ?? quantity)) as string[];
  const units = wording.units ?? (relativeTo ? "percent" : String(of.units ?? "1"));
  const name = title.replace("%", () => label);
  return {
    long_name: relativeTo ? `relative ${name}` : wording.units ? name : name + note,
    // UDUNITS has no decade.
    units: perDecade ? `${units} (10 year)-1` : units,
    comment: relativeTo ? `${comment} In percent of ${relativeTo}.` : comment,
    coverage_content_type: quality ? "qualityInformation" : "physicalMeasurement",
    _FillValue: Float32Array.of(Number.NaN),
  };
}
