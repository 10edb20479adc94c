// The satellites of a mission: the three that are built in, and a user's orbits file, which has the same form.
import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { blame, ChampclimError, ContentError } from "../../base/errors.js";
import { checkFormatVersion } from "../../base/format-version.js";
import { parseTime } from "../../base/time.js";
import { EQUATORIAL_RADIUS_M } from "../../science/physics/earth.js";
import type { Mission, Receiver, Satellite } from "../../science/simulation/missions.js";
import { decodeText } from "../containers/text.js";
import { asNumber, asObject, asText, type JsonObject, parseJson } from "./definition-file.js";

const ORBITS_FORMAT_VERSION = 1;

/** GPS as Gobiet (2005, 2.3) describes it: six planes at 55° and 20,185 km. The satellites are spread evenly in each. */
export function gpsConstellation(count: number): JsonObject[] {
  return Array.from({ length: count }, (_, i) => {
    const plane = i % 6;
    return {
      name: `G${String(i + 1).padStart(2, "0")}`,
      altitude_km: 20_185,
      inclination_deg: 55,
      node_deg: 60 * plane,
      mean_anomaly_deg: ((Math.floor(i / 6) * 360) / Math.ceil((count - plane) / 6) + 25 * plane) % 360,
    };
  });
}

/** The orbits have the missions' heights and inclinations. They are not the satellites' ephemerides. */
const BUILT_IN: Record<string, JsonObject> = {
  // It follows one occultation at a time. The time is the one that leaves the 240 a day of Gobiet (2005, 2.9).
  champ: {
    epoch: "2003-06-01",
    yield: 0.65,
    receivers: [
      // The 100 s between occultations are set to give the 240 a day of Gobiet (2005).
      { name: "SIMU", altitude_km: 410, inclination_deg: 87.2, node_deg: 20, antennas: ["setting"], busy_s: 100 },
    ],
  },
  // Sun-synchronous, and southbound over the equator at 09:30.
  metop: {
    epoch: "2003-06-01",
    yield: 0.65,
    receivers: [{ name: "SIMM", altitude_km: 823, inclination_deg: 98.7, node_deg: 211.5, half_angle_deg: 55 }],
  },
  cosmic: {
    epoch: "2003-06-01",
    yield: 0.65,
    receivers: [0, 1, 2, 3, 4, 5].map((i) => ({
      name: `SIM${i + 1}`,
      altitude_km: 800,
      inclination_deg: 72,
      node_deg: 30 * i,
      mean_anomaly_deg: 52.5 * i,
    })),
  },
};

export const MISSION_NAMES: readonly string[] = Object.keys(BUILT_IN);

const ELEMENT_KEYS = [
  "name",
  "altitude_km",
  "inclination_deg",
  "node_deg",
  "mean_anomaly_deg",
  "eccentricity",
  "perigee_deg",
];

/** An absent key has a default. A null is a number that went missing, and is refused. */
const or = (value: unknown, fallback: unknown): unknown => (value === undefined ? fallback : value);

function satellite(entry: JsonObject, what: string, epochMs: number, [lowKm, highKm]: [number, number]): Satellite {
  const angle = (key: string): number => asNumber(or(entry[key], 0), `${what}.${key}`, -360, 360);
  const semiMajorAxisM = EQUATORIAL_RADIUS_M + 1000 * asNumber(entry.altitude_km, `${what}.altitude_km`, lowKm, highKm);
  const eccentricity = asNumber(or(entry.eccentricity, 0), `${what}.eccentricity`, 0, 0.2);
  if (semiMajorAxisM * (1 - eccentricity) < EQUATORIAL_RADIUS_M + 200_000) {
    throw new ContentError(`${what} comes below 200 km. Raise altitude_km or lower eccentricity`);
  }
  return {
    name: asText(entry.name, `${what}.name`),
    epochMs,
    semiMajorAxisM,
    eccentricity,
    inclinationDeg: asNumber(entry.inclination_deg, `${what}.inclination_deg`, 0, 180),
    nodeDeg: angle("node_deg"),
    perigeeDeg: angle("perigee_deg"),
    meanAnomalyDeg: angle("mean_anomaly_deg"),
  };
}

function receiver(value: unknown, what: string, epochMs: number): Receiver {
  const entry = asObject(value, what, [...ELEMENT_KEYS, "antennas", "half_angle_deg", "busy_s"]);
  const orbit = satellite(entry, what, epochMs, [200, 2000]);
  if (!/^[A-Z0-9]{4}$/.test(orbit.name)) {
    throw new ContentError(`${what}.name is "${orbit.name}". Give four capitals or digits, as in CDAAC's file names`);
  }
  const antennas = or(entry.antennas, ["rising", "setting"]);
  if (!(Array.isArray(antennas) && antennas.length > 0 && antennas.every((a) => a === "rising" || a === "setting"))) {
    throw new ContentError(`${what}.antennas must be a list of "rising", "setting" or both`);
  }
  return {
    ...orbit,
    antennas,
    halfAngleDeg: asNumber(or(entry.half_angle_deg, 45), `${what}.half_angle_deg`, 1, 65),
    busyS: asNumber(or(entry.busy_s, 0), `${what}.busy_s`, 0, 3600),
  };
}

function transmitter(value: unknown, what: string, epochMs: number): Satellite {
  const orbit = satellite(asObject(value, what, ELEMENT_KEYS), what, epochMs, [10_000, 40_000]);
  if (!/^[GRECJ]\d\d$/.test(orbit.name)) {
    throw new ContentError(`${what}.name is "${orbit.name}". Give G, R, E, C or J and two digits, such as G07`);
  }
  return orbit;
}

function satellites<T extends Satellite>(list: unknown, what: string, read: (value: unknown, what: string) => T): T[] {
  if (!Array.isArray(list) || list.length === 0) throw new ContentError(`${what} must be a list of one or more orbits`);
  const all = list.map((value, index) => read(value, `${what}[${index}]`));
  const twice = all.find(({ name }, index) => all.findIndex((other) => other.name === name) !== index);
  if (twice) throw new ContentError(`two ${what} are called ${twice.name}. Give each its own name`);
  return all;
}

export function parseMission(content: unknown, stem: string): Mission {
  checkFormatVersion(asObject(content, "an orbits file").format_version, ORBITS_FORMAT_VERSION);
  const keys = ["format_version", "name", "description", "epoch", "yield", "receivers", "transmitters"];
  const file = asObject(content, "the orbits file", keys);
  const epochMs = typeof file.epoch === "string" ? parseTime(file.epoch) : Number.NaN;
  if (Number.isNaN(epochMs)) throw new ContentError('epoch must be a date or a time, such as "2003-06-01T00:00:00Z"');
  return {
    name: asText(or(file.name, stem), "name"),
    yield: asNumber(or(file.yield, 1), "yield", 0.001, 1),
    receivers: satellites(file.receivers, "receivers", (value, what) => receiver(value, what, epochMs)),
    transmitters: satellites(or(file.transmitters, gpsConstellation(28)), "transmitters", (value, what) =>
      transmitter(value, what, epochMs),
    ),
  };
}

/** One of `MISSION_NAMES`, or the path of an orbits file. */
export function loadMission(nameOrPath: string): Mission {
  const name = nameOrPath.toLowerCase();
  if (MISSION_NAMES.includes(name)) return parseMission(BUILT_IN[name], name);
  if (!existsSync(nameOrPath) && !/[./\\]/.test(nameOrPath)) {
    const choices = `${MISSION_NAMES.join(", ")} or the path of an orbits file`;
    throw new ChampclimError("usage", `There is no mission called "${nameOrPath}". Use ${choices}.`);
  }
  try {
    const content = parseJson(decodeText(readFileSync(nameOrPath)));
    return parseMission(content, basename(nameOrPath).replace(/\.json$/i, ""));
  } catch (error) {
    throw blame(nameOrPath, error);
  }
}
