import { dirname, resolve } from "node:path";
import { ContentError } from "../../base/errors.js";
import { checkFormatVersion } from "../../base/format-version.js";
import { asNumber, asObject, asText } from "../../base/json.js";
import { loadDefinition } from "../definitions/definition-file.js";
import { OBS4MIPS_OWN } from "./obs4mips.js";
import type { FloorPoint, Recipe } from "./recipe.js";
import { parseRecipeBuild } from "./recipe-build.js";

const RECIPE_FORMAT_VERSION = 2;

/** The ACDD attributes that only the maker of a dataset can know. The others record how it was made, and stay ours. */
const OWN_ATTRIBUTES =
  /^((creator|publisher|contributor)_[a-z]+|title|summary|keywords|institution|project|program|license|comment|acknowledgement|id|naming_authority|product_version|metadata_link)$/;

function parseFloor(value: unknown): FloorPoint[] {
  if (!Array.isArray(value)) throw new ContentError('floor must be a list of { "latitude_deg", "altitude_m" }');
  const floor = value.map((item) => {
    const point = asObject(item, "a point of floor", ["latitude_deg", "altitude_m"]);
    return {
      latitudeDeg: asNumber(point.latitude_deg, "latitude_deg in floor", 0, 90),
      altitudeM: asNumber(point.altitude_m, "altitude_m in floor", 0, 120_000),
    };
  });
  if (floor.some(({ latitudeDeg }, i) => i > 0 && latitudeDeg <= floor[i - 1].latitudeDeg)) {
    throw new ContentError("the points of floor are out of order. List them from the equator to the pole");
  }
  return floor;
}

function parseAttributes(value: unknown): Record<string, string> {
  const entries = Object.entries(asObject(value, "attributes")).map(([name, text]) => {
    if (OWN_ATTRIBUTES.test(name) || OBS4MIPS_OWN.includes(name)) return [name, asText(text, `attributes.${name}`)];
    throw new ContentError(
      `the attribute "${name}" cannot be set. Use ACDD's, such as creator_name, institution or license`,
    );
  });
  return Object.fromEntries(entries);
}

function parseRecipe(content: unknown, stem: string): Recipe {
  checkFormatVersion(asObject(content, "a recipe").format_version, RECIPE_FORMAT_VERSION);
  const file = asObject(content, "the recipe", [
    "format_version",
    "name",
    "description",
    "altitude_m",
    "floor",
    "attributes",
    "build",
    "convention",
  ]);
  const { convention } = file;
  if (convention !== undefined && convention !== "obs4MIPs")
    throw new ContentError('convention must be "obs4MIPs", or be left out');
  const range = asObject(file.altitude_m ?? {}, "altitude_m", ["from", "to"]);
  const lowestM = asNumber(range.from ?? 0, "altitude_m.from", 0, 120_000);
  return {
    name: asText(file.name ?? stem, "name"),
    description: asText(file.description ?? "", "description"),
    lowestM,
    highestM: asNumber(range.to ?? 120_000, "altitude_m.to", lowestM, 120_000),
    floor: parseFloor(file.floor ?? []),
    attributes: parseAttributes(file.attributes ?? {}),
    build: parseRecipeBuild(file.build ?? {}),
    convention,
  };
}

export function loadRecipe(nameOrPath: string): Recipe {
  const recipe = loadDefinition("products", nameOrPath, parseRecipe);
  // A grid file that a recipe names is looked for beside the recipe.
  const grids = recipe.build.grids?.map((grid) => (/[./\\]/.test(grid) ? resolve(dirname(nameOrPath), grid) : grid));
  return { ...recipe, build: { ...recipe.build, grids } };
}
