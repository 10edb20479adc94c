// --mission: shipped settings by name, or a JSON file that changes some of them.
import { readFileSync } from "node:fs";
import { blame, ChampclimError, ContentError } from "../../base/errors.js";
import { checkFormatVersion } from "../../base/format-version.js";
import { OPTIMISED_ABOVE_M } from "../../science/retrieval/background/library.js";
import { type Interval, TOP_M } from "../../science/retrieval/impact-grid.js";
import { MISSIONS, type Mission } from "../../science/retrieval/missions.js";
import { decodeText } from "../containers/text.js";
import { asNumber, asObject, parseJson } from "./definition-file.js";

/** Version 2 adds `noisyTopRad`, `driftRad` and `slowErrorRad`. */
const FORMAT_VERSION = 2;
const NAMES = Object.keys(MISSIONS);
const LEAST_INTERVAL_M = 5000;

function named(name: unknown): Mission | undefined {
  return Object.entries(MISSIONS).find(([key]) => key === String(name).toLowerCase())?.[1];
}

function asInterval(value: unknown, key: string): Interval {
  if (!Array.isArray(value) || value.length !== 2) throw new ContentError(`${key} must be two heights in metres`);
  const low = asNumber(value[0], `the bottom of ${key}`, OPTIMISED_ABOVE_M, TOP_M - LEAST_INTERVAL_M);
  return [low, asNumber(value[1], `the top of ${key}`, low + LEAST_INTERVAL_M, TOP_M)];
}

export function missionOfJson(text: string): Mission {
  const content = parseJson(text);
  checkFormatVersion(asObject(content, "it").format_version, FORMAT_VERSION);
  const keys = ["format_version", "base", ...Object.keys(MISSIONS.generic)];
  const { format_version: _, base = "generic", ...changes } = asObject(content, "it", keys);
  const mission = named(base);
  if (!mission) throw new ContentError(`its base is ${JSON.stringify(base)}. Use ${NAMES.join(", ")}`);
  const checked = Object.entries(changes).map(([key, value]) => {
    const usual = mission[key as keyof Mission];
    if (Array.isArray(usual)) return [key, asInterval(value, key)];
    if (typeof usual === "number") return [key, asNumber(value, key, 0, key.endsWith("Rad") ? 1e-3 : TOP_M)];
    if (typeof value !== "boolean") throw new ContentError(`${key} must be true or false`);
    return [key, value];
  });
  return { ...mission, ...Object.fromEntries(checked) };
}

export function loadMissionSettings(nameOrPath: string): Mission {
  const shipped = named(nameOrPath);
  if (shipped) return shipped;
  if (!/[./\\]/.test(nameOrPath)) {
    const choices = `${NAMES.join(", ")} or the path of a JSON file`;
    throw new ChampclimError("usage", `There are no settings for a mission called "${nameOrPath}". Use ${choices}.`);
  }
  try {
    return missionOfJson(decodeText(readFileSync(nameOrPath)));
  } catch (error) {
    throw blame(nameOrPath, error);
  }
}
