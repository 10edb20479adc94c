// GFZ's level 2 text: a `.dat` file with the levels of one occultation, and a `.dsc` file that describes it.

import { ContentError } from "../../base/errors.js";
import { parseTime } from "../../base/time.js";
import { ZERO_CELSIUS_K } from "../../science/physics/constants.js";
import { transmitterKey } from "../../science/profiles/missions.js";
import {
  ascendingOrder,
  cleanProfile,
  FLAG_REJECTED_BY_PROVIDER,
  type Occultation,
  type Profile,
} from "../../science/profiles/profile.js";
import { type ByteSource, cutShort, damaged, readBytes } from "../containers/bytes.js";
import { decodeText } from "../containers/text.js";
import { MAX_COMPANION_BYTES } from "./companions.js";

/** The columns in their order. Pressure and temperature are dry, and older files end before the last two. */
const COLUMNS = [
  ...["altitudeKm", "latitude", "longitude", "refractivity", "density", "pressureHPa", "celsius", "optimisedRad"],
  ...["impactKm", "cosine1", "cosine2", "cosine3", "snr1", "snr2", "flag", "geopotentialHeightM", "angleRad"],
] as const;
type Column = (typeof COLUMNS)[number];

/** How the names of the columns that are read begin, where the file has them in that order. */
const HEADINGS: Partial<Record<Column, RegExp>> = {
  altitudeKm: /^alt_?msl.*km/,
  latitude: /^lat/,
  longitude: /^lon/,
  refractivity: /^refr/,
  pressureHPa: /^pres.*(mb|hpa)/,
  celsius: /^temp.*c\)/,
  optimisedRad: /^bend/,
  impactKm: /^impact.*km/,
  flag: /^quality/,
  geopotentialHeightM: /^geop.*\(m\)/,
  angleRad: /^baraw/,
};

/** By the first letters of a product's name. The `mission` in a description says CHAMP for them all. */
const RECEIVERS: Record<string, string | undefined> = {
  CH: "CHAMP",
  GA: "GRACE-A",
  GB: "GRACE-B",
  TS: "TERRASAR-X",
  TD: "TANDEM-X",
};

const keyOf = (label: string): string => label.toLowerCase().replace(/\s/g, "");

/** The value of a header line, such as `#occsat(PRN)    15`. */
function labelled(header: string[], label: string): string {
  const pattern = new RegExp(`^#${[...label].map((letter) => `\\s*[${letter}]`).join("")}[\\s:=]*(.*)`, "i");
  return header.map((line) => pattern.exec(line)?.[1].trim()).find(Boolean) ?? "";
}

function describedIn(description: Uint8Array | undefined): (key: string) => string {
  const pairs = [...decodeText(description ?? new Uint8Array(0)).matchAll(/^([^=\r\n]+)=([^;\r\n]*)/gm)];
  if (description && pairs.length === 0) throw damaged("its .dsc file has no line of the form key=value;");
  return (key) => pairs.find(([, name]) => keyOf(name) === keyOf(key))?.[2].trim() ?? "";
}

/** A Fortran number. One that did not fit its width is a row of stars. */
function numberOf(cell: string): number | undefined {
  if (/^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i.test(cell)) return Number(cell.replace(/d/i, "e"));
  return /^(\*+|[+-]?nan|[+-]?inf(inity)?)$/i.test(cell) ? Number.NaN : undefined;
}

function rowsOf(lines: string[], header: string[], size: number): number[][] {
  const rows: number[][] = [];
  for (const [index, line] of lines.entries()) {
    if (/^\s*(#|\p{Cc}?$)/u.test(line)) continue;
    // A minus sign may take the place of the space before a number.
    const row = line
      .trim()
      .split(/\s+|(?<=\d)(?=-)/)
      .map(numberOf);
    const width = rows[0]?.length ?? Math.max(row.length, COLUMNS.indexOf("flag") + 1);
    if (row.length !== width || row.includes(undefined))
      throw damaged(`line ${index + 1} is not a row of ${width} numbers`);
    rows.push(row as number[]);
  }
  const stated = Number.parseInt(labelled(header, "numberofdatalines"), 10);
  if (rows.length < stated) throw cutShort(size);
  if (rows.length !== stated) throw damaged(`it has ${rows.length} rows, which is not the number in its header`);
  return rows;
}

function headingsOf(header: string[]): string[] {
  const headings =
    header
      .find((line) => line.includes("|"))
      ?.slice(1)
      .split("|")
      .map((name) => name.trim())
      .filter(Boolean) ?? [];
  if (!HEADINGS.altitudeKm?.test(keyOf(headings[0] ?? ""))) {
    throw new ContentError(
      "it is GFZ occultation data, but not the level 2 text that is read. Give the .dat files with a column Alt_MSL",
    );
  }
  // A heading of another column in a column's place shows another layout. An unknown spelling does not.
  for (const [index, heading] of headings.entries()) {
    const meant = COLUMNS.find((column) => HEADINGS[column]?.test(keyOf(heading)));
    const isMoved = meant && meant !== COLUMNS[index] && index < COLUMNS.indexOf("cosine1");
    if (isMoved || /^temp.*\(k\)/.test(keyOf(heading)))
      throw new ContentError(`its column ${heading} is not where, or in the unit that, GFZ's format has it`);
  }
  return headings;
}

function occultationOf(
  header: string[],
  described: (key: string) => string,
  fileName: string,
  [latitudeDeg, longitudeDeg]: number[],
): Occultation {
  const id = described("PRODUCT_ID") || fileName.replace(/\.dat(\.gz)?$/i, "");
  const [number, setting] = [Number(labelled(header, "occsat(prn)")), described("setting(1)/rising occultation")];
  return {
    id,
    timeMs: parseTime(labelled(header, "starttime(utc)")),
    latitudeDeg,
    longitudeDeg,
    qualityFlag: Number(described("quality flag")) === 0 ? 0 : FLAG_REJECTED_BY_PROVIDER,
    receiver: RECEIVERS[/^(\w\w)-/.exec(id)?.[1].toUpperCase() ?? ""] ?? "",
    transmitter: number > 0 ? transmitterKey(`G${number}`) : "",
    processing: described("revision") || (/_(\d{3})$/.exec(id)?.[1] ?? ""),
    centre: "GFZ",
    simulated: /^(true|yes|1)$/i.test(described("simulated")),
    direction: setting === "" ? undefined : Number(setting) === 1 ? "setting" : "rising",
  };
}

export function openGfz(
  source: ByteSource,
  fileName: string,
  everything: boolean,
  description?: Uint8Array,
): { fields: string[]; profile: Profile } {
  const text = decodeText(readBytes(source, 0, MAX_COMPANION_BYTES));
  const lines = text.split(/\r\n|\r|\n/);
  const header = lines.filter((line) => line.startsWith("#"));
  const fields = headingsOf(header);
  const rows = rowsOf(lines, header, source.size);
  const column = (name: Column): Float64Array =>
    Float64Array.from(rows, (row) => row[COLUMNS.indexOf(name)] ?? Number.NaN);
  const flags = column("flag");
  const goodMetres = (name: Column): Float64Array =>
    column(name).map((km, k) => (flags[k] === 0 ? 1000 * km : Number.NaN));
  const [altitudeM, impactParameterM, refractivity] = [
    goodMetres("altitudeKm"),
    goodMetres("impactKm"),
    column("refractivity"),
  ];

  // As in ROPP's converter, the place is the lowest tangent point.
  const [lowest = 0] = ascendingOrder(altitudeM);
  const described = describedIn(description);
  const occultation = occultationOf(
    header,
    described,
    fileName,
    [column("latitude"), column("longitude")].map((values) => values[lowest] ?? Number.NaN),
  );
  // Without a description, a = n·r at the tangent point gives the radius of sea level.
  const statedM = 1000 * Number.parseFloat(described("local radius of curvature"));
  const seaLevelM = impactParameterM[lowest] / (1 + 1e-6 * refractivity[lowest]) - altitudeM[lowest];
  const details = everything && {
    extras: { dry_density_kg_m3: column("density"), geopotential_height_m: column("geopotentialHeightM") },
    bending: {
      impactParameterM,
      angleRad: column("angleRad"),
      optimisedRad: column("optimisedRad"),
      curvatureRadiusM: statedM || seaLevelM,
      undulationM: statedM ? Number.parseFloat(described("geoid undulation EGM96")) : 0,
    },
  };
  const kelvin = column("celsius").map((celsius) => celsius + ZERO_CELSIUS_K);
  return {
    fields,
    profile: cleanProfile({ ...occultation, ...details }, altitudeM, [kelvin, refractivity, column("pressureHPa")]),
  };
}
