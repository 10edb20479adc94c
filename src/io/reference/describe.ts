// What `inspect` says of a file of model fields.
import { ChampclimError, causeOf, isDamage, isMachineFault } from "../../base/errors.js";
import { isoTime } from "../../base/time.js";
import { describeMesh, meshOf } from "../../science/colocation/mesh.js";
import { assembleCatalogue, type Catalogue } from "./catalogue.js";
import type { ReferenceChoice } from "./choice.js";
import { type Field, ROLE_WORDS } from "./fields.js";
import { inventoryOfFile, withUnpacking } from "./find-fields.js";

export interface ReferenceDescription {
  /** `other` is a dataset without model fields. */
  kind: "reference" | "other";
  format: string;
  simulated?: boolean;
  variables: string[];
  quantities?: string[];
  start?: string;
  end?: string;
  calendar?: string;
  steps?: number;
  grid?: string;
  levels?: number;
  /** In hPa. On model levels, only where their coefficients are known, for a surface at 1013.25 hPa. */
  levelRange?: [number, number];
  problems: string[];
}

const NO_FIELDS =
  "It holds neither occultation profiles nor temperature, geopotential or humidity on pressure or model levels.";

function gridOf({ latitudesDeg, longitudesDeg, ringSizes }: Field): string {
  if (latitudesDeg.length > 1 && longitudesDeg.length > 1) {
    return describeMesh(meshOf(latitudesDeg, longitudesDeg, ringSizes).mesh);
  }
  return `${latitudesDeg.length} × ${longitudesDeg.length} points`;
}

function ascending(values: number[]): number[] {
  return [...new Set(values)].filter(Number.isFinite).sort((a, b) => a - b);
}

/** Throws `NotADataset` for content that is no kind of dataset, and `ContentError` for one that cannot be read. */
export async function describeReferenceFile(path: string, choice: ReferenceChoice = {}): Promise<ReferenceDescription> {
  const { format, variables, fields } = await withUnpacking((folder) => inventoryOfFile(path, choice, folder));
  if (fields.length === 0) return { kind: "other", format, variables, problems: [NO_FIELDS] };
  let catalogue: Catalogue | undefined;
  let problems: string[];
  try {
    catalogue = assembleCatalogue(fields, choice);
    problems = catalogue.warnings;
  } catch (error) {
    if (!(error instanceof ChampclimError || isDamage(error)) || isMachineFault(error)) throw error;
    problems = [causeOf(error).replace(`${path}: `, "Alone it cannot serve: ")];
  }
  const types = (["pressure", "model"] as const).filter((type) => fields.some(({ levelType }) => levelType === type));
  const main = fields.filter(({ levelType }) => levelType === (types[0] ?? "surface"));
  const levels = catalogue?.vertical.levels ?? ascending(main.flatMap((field) => field.levels));
  const pressures = types[0] === "pressure" ? levels : catalogue?.vertical.hybrid && catalogue.pressuresHPa;
  const timesMs = ascending(main.flatMap(({ times }) => times.map(({ timeMs }) => timeMs)));
  const [start, end] = [...timesMs.slice(0, 1), ...timesMs.slice(-1)].map(isoTime);
  return {
    kind: "reference",
    format: `model fields ${types.length > 0 ? `on ${types.join(" and ")} levels` : "at the surface"}, ${format}`,
    simulated: fields.some(({ simulated }) => simulated),
    variables,
    quantities: [...new Set(fields.map(({ role }) => ROLE_WORDS[role]))],
    start,
    end,
    calendar: main[0].calendar,
    steps: timesMs.length,
    grid: gridOf(main[0]),
    levels: levels.length,
    levelRange: pressures && [Math.min(...pressures), Math.max(...pressures)],
    problems,
  };
}
