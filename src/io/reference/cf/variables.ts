// Tells which variable of a NetCDF file or Zarr store plays which role.

import { ChampclimError, ContentError } from "../../../base/errors.js";
import { someOf } from "../../../base/words.js";
import { type Dataset, textAttribute, type Variable } from "../../containers/dataset.js";
import type { Unit } from "../../containers/units.js";
import { ROLE_WORDS, ROLES, type Role } from "../fields.js";
import { dimensionsOf, listedScalar } from "./axes.js";

interface Signs {
  /** In order of preference. */
  names: string[];
  standardNames: string[];
  /** The long names, and the names that converters of GRIB make up. */
  phrases: RegExp;
  unit: Unit;
  usualUnits: string;
}

export const SIGNS: Record<Role, Signs> = {
  temperature: {
    names: ["t", "temperature", "ta", "air", "tmp", "temp"],
    standardNames: ["air_temperature"],
    phrases: /^(air )?temperature( isobaric| hybrid)?$|^tmp (gds|p\d|pres|hyb)/,
    unit: "K",
    usualUnits: "K",
  },
  geopotential: {
    names: ["z", "geopotential", "zg", "gh", "hgt", "h", "z3", "geopotential_height"],
    standardNames: ["geopotential", "geopotential_height"],
    phrases: /^geopotential( height)?( isobaric| hybrid)?$|^hgt (gds|p\d|pres|hyb)/,
    unit: "gpm",
    usualUnits: "",
  },
  humidity: {
    names: ["q", "specific_humidity", "hus", "shum", "qv", "spfh"],
    standardNames: ["specific_humidity"],
    phrases: /^specific humidity( isobaric| hybrid)?$|^spfh (gds|p\d|pres|hyb)/,
    unit: "kg/kg",
    usualUnits: "kg/kg",
  },
  pressure: {
    names: ["pres", "pl", "pfull", "air_pressure"],
    standardNames: ["air_pressure"],
    phrases: /^(mid level )?pressure$|^pres (hyb|gds\d hyb)/,
    unit: "hPa",
    usualUnits: "",
  },
  thickness: {
    names: ["delp"],
    standardNames: [],
    phrases: /^pressure thickness$/,
    unit: "hPa",
    usualUnits: "Pa",
  },
  surfacePressure: {
    names: ["lnsp", "sp", "ps", "aps", "surface_pressure"],
    standardNames: ["surface_air_pressure"],
    phrases: /^(logarithm of )?surface pressure$|^pres (gds\d )?sfc/,
    unit: "hPa",
    usualUnits: "Pa",
  },
  surfaceGeopotential: {
    names: ["z", "phis", "orog", "geosp", "geopotential_at_surface"],
    standardNames: ["surface_geopotential", "surface_altitude"],
    phrases: /^surface geopotential|^(gp|hgt) (gds\d )?sfc/,
    unit: "gpm",
    usualUnits: "",
  },
};

/** What has a usual name, by its standard name or long name, and is something else. */
const IMPOSTORS = /\bpotential temperature|virtual|relative humidity|tendency|anomaly|vorticity|geometric|^altitude\b/;

function spoken(text: string): string {
  return text.toLowerCase().replace(/[_-]/g, " ");
}

export function isLogarithm(variable: Variable): boolean {
  return variable.name.toLowerCase() === "lnsp" || /^log/i.test(textAttribute(variable, "long_name"));
}

/** The variables that `--field-names` gives. */
export function parseFieldNames(pairs: readonly string[] = []): Partial<Record<Role, string>> {
  const flagOf = (role: Role): string => ROLE_WORDS[role].replace(" ", "-");
  return Object.fromEntries(
    pairs.map((pair) => {
      const [word, name] = pair.split("=");
      const role = ROLES.find((candidate) => flagOf(candidate) === word);
      if (role && name) return [role, name];
      const roles = ROLES.map(flagOf).join(", ");
      throw new ChampclimError("usage", `--field-names has "${pair}". Give role=name, with one of ${roles}.`);
    }),
  );
}

function hasLevels(dataset: Dataset, variable: Variable): boolean {
  const along = dimensionsOf(dataset, variable).some(({ meaning }) => meaning === "level");
  return along || listedScalar(dataset, variable, "level") !== undefined;
}

export function findVariable(dataset: Dataset, role: Role, given?: string): Variable | undefined {
  const { names, standardNames, phrases } = SIGNS[role];
  const fits = (variable: Variable): boolean =>
    variable.shape.length >= 2 &&
    (role === "surfacePressure" || hasLevels(dataset, variable) !== (role === "surfaceGeopotential"));
  if (given !== undefined) return [dataset.variables.get(given) ?? []].flat().find(fits);

  const attribute = (variable: Variable, name: string): string => spoken(textAttribute(variable, name));
  const tests = [
    ...names.map((name) => (variable: Variable) => variable.name.toLowerCase() === name),
    (variable: Variable) => standardNames.includes(textAttribute(variable, "standard_name")),
    (variable: Variable) => phrases.test(spoken(variable.name)) || phrases.test(attribute(variable, "long_name")),
  ];
  const isImpostor = (variable: Variable): boolean =>
    ["standard_name", "long_name"].some((name) => IMPOSTORS.test(attribute(variable, name)));
  for (const test of tests) {
    const found = [...dataset.variables.values()].filter((one) => test(one) && !isImpostor(one) && fits(one));
    if (found.length === 1) return found[0];
    if (found.length > 1) {
      throw new ContentError(
        `${someOf(found.map(({ name }) => name))} could each be the ${ROLE_WORDS[role]}. ` +
          `Choose one, as in --field-names ${ROLE_WORDS[role].replace(" ", "-")}=${found[0].name}`,
      );
    }
  }
  return undefined;
}
