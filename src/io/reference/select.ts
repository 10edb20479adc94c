// Settles which of the fields that were found make up the reference, or names the option that would.
import { ChampclimError, fileError } from "../../base/errors.js";
import { compareText, someOf } from "../../base/words.js";
import { parseFieldNames } from "./cf/variables.js";
import type { ReferenceChoice } from "./choice.js";
import { type Field, type FieldTime, type Role, versionName } from "./fields.js";

const ERA5_VERSIONS = ["1", "5"];

export function pathsOf(fields: Field[]): string[] {
  return [...new Set(fields.map(({ path }) => path))];
}

function distinct(labels: (string | undefined)[]): string[] {
  const present = [...new Set(labels)].filter((label) => label !== undefined);
  return present.sort((a, b) => Number(a) - Number(b) || compareText(a, b));
}

function labelsOf(fields: Field[], labelOf: (time: FieldTime) => string | undefined): string[] {
  return distinct(fields.flatMap(({ times }) => distinct(times.map(labelOf))));
}

/** One orography serves every member, version and forecast. */
function varying(fields: Field[]): Field[] {
  return fields.filter(({ role }) => role !== "surfaceGeopotential");
}

function ofLevelType(fields: Field[], wanted: ReferenceChoice["levelType"]): Field[] {
  if (wanted !== undefined && wanted !== "pressure" && wanted !== "model") {
    throw new ChampclimError("usage", `--level-type is ${wanted}. Give pressure or model.`);
  }
  const has = (role: Role, type: string): boolean => fields.some((one) => one.role === role && one.levelType === type);
  const onModelLevels = has("temperature", "model");
  const onPressureLevels = has("temperature", "pressure") && has("geopotential", "pressure");
  if (!wanted && onModelLevels && onPressureLevels) {
    throw fileError(
      pathsOf(fields),
      "there are fields on both pressure levels and model levels. Choose with --level-type pressure or --level-type model",
    );
  }
  const type =
    wanted ?? (onModelLevels || !fields.some(({ levelType }) => levelType === "pressure") ? "model" : "pressure");
  return fields.filter(({ levelType, role }) =>
    type === "model" ? levelType !== "pressure" : levelType === "pressure" && role !== "pressure",
  );
}

function ofMember(fields: Field[], wanted: ReferenceChoice["member"]): Field[] {
  const members = distinct(varying(fields).map(({ member }) => member));
  if (wanted === undefined ? members.length <= 1 : members.includes(String(wanted))) {
    const kept = wanted === undefined ? members[0] : String(wanted);
    return fields.filter(({ member = kept, role }) => member === kept || role === "surfaceGeopotential");
  }
  const files = pathsOf(fields);
  if (members.length === 0) throw fileError(files, "there is no ensemble here. Leave out --member");
  const which = `${members.length === 1 ? "is one ensemble member" : `are ${members.length} ensemble members`} (${someOf(members, 12)})`;
  const lacking = wanted === undefined ? "" : `, and none is ${wanted}`;
  throw fileError(files, `there ${which}${lacking}. Choose one, as in --member ${members[0]}`);
}

/** A misspelt name would otherwise pass for a variable that is absent. */
function ofNames(fields: Field[], pairs: ReferenceChoice["fieldNames"]): Field[] {
  const names = parseFieldNames(pairs);
  for (const name of Object.values(names)) {
    if (fields.some((field) => field.name === name)) continue;
    throw fileError(pathsOf(fields), `there is no variable ${name} that could serve. Correct --field-names`);
  }
  return fields.filter(({ role, name }) => name === (names[role] ?? name));
}

export interface Selection {
  fields: Field[];
  /** Whether a step of a field is to be used. */
  accepts(time: FieldTime): boolean;
}

export function selectFields(found: Field[], choice: ReferenceChoice): Selection {
  const fields = ofMember(ofLevelType(ofNames(found, choice.fieldNames), choice.levelType), choice.member);
  const { forecastHour } = choice;
  const version = choice.expver === undefined ? undefined : versionName(choice.expver);

  const versions = labelsOf(varying(fields), ({ expver }) => expver);
  const unsettled =
    version === undefined
      ? versions.length > 1 && !versions.every((one) => ERA5_VERSIONS.includes(one))
      : versions.length > 0 && !versions.includes(version);
  if (unsettled) {
    throw fileError(
      pathsOf(fields),
      `the experiment versions here are ${someOf(versions, 12)}. Choose one with --expver`,
    );
  }
  if (forecastHour !== undefined && fields.length > 0) {
    const hours = labelsOf(varying(fields), ({ forecastHours = 0 }) => String(forecastHours));
    if (!hours.includes(String(forecastHour))) {
      throw fileError(
        pathsOf(fields),
        `there is no forecast for ${forecastHour} h ahead, only for ${someOf(hours, 12)} h. Change --forecast-hour`,
      );
    }
  }
  return {
    fields,
    accepts: ({ timeMs, expver = version, forecastHours = 0 }) =>
      !Number.isNaN(timeMs) && expver === (version ?? expver) && forecastHours === (forecastHour ?? forecastHours),
  };
}
