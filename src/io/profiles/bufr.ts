// Radio occultations in WMO BUFR, template 3 10 026.

import { ContentError } from "../../base/errors.js";
import { isoTime, utcMs } from "../../base/time.js";
import { transmitterKey } from "../../science/profiles/missions.js";
import {
  type Bending,
  FLAG_REJECTED_BY_PROVIDER,
  type Occultation,
  type Profile,
} from "../../science/profiles/profile.js";
import { compileTemplate, decodeSubsets, expandSequences } from "../containers/bufr/data.js";
import { type BufrMessage, bufrMessages } from "../containers/bufr/messages.js";
import type { ByteSource } from "../containers/bytes.js";
import { type Blocks, profileFromBlocks } from "./blocks.js";
import {
  CENTRES,
  CONSTELLATIONS,
  ECMWF_TEMPLATE,
  FLEETS,
  OCCULTATION_TABLES,
  SATELLITES,
  WMO_TEMPLATE,
} from "./bufr-tables.js";
import { LookAlike, onlyBending, type UnreadPart } from "./format.js";

// Flag table 0 33 039 counts its bits from the top of 16.
/** Non-nominal as a whole, or in its excess phase, bending angles or refractivity. */
const REJECTED = 0x8000 | 0x1000 | 0x0800 | 0x0400;
const RISING = 0x2000;
/** The meteorological block is non-nominal, or is a model's background. */
const NO_MOIST_STATE = 0x0200 | 0x0002;

/** Where the header has each value, and its length. */
const AT = {
  satellite: 0,
  centre: 2,
  software: 4,
  year: 6,
  flags: 12,
  constellation: 20,
  transmitter: 21,
  latitude: 29,
  longitude: 30,
  radius: 34,
  undulation: 36,
  end: 37,
};
/** Categories of table A. */
const [SATELLITE_SOUNDINGS, TABLES] = [3, 11];
/** How many descriptors may stand before the template. */
const MOST_LEADING = 8;

/** The elements that are read along a profile, as ecCodes names them. A message need not have them all. */
export const BUFR_ELEMENTS: string[] = [
  ...["impactParameter", "bendingAngle", "height", "atmosphericRefractivity"],
  ...["geopotentialHeight", "nonCoordinatePressure", "airTemperature", "specificHumidity"],
];

const TEMPLATES = [WMO_TEMPLATE, ECMWF_TEMPLATE].map((id) => ({
  isWmo: id === WMO_TEMPLATE,
  descriptors: expandSequences([id], OCCULTATION_TABLES),
  steps: compileTemplate([id], OCCULTATION_TABLES),
}));

function occultationOf(header: number[]): Occultation {
  const [year, month, day, hour, minute, second] = header.slice(AT.year);
  const timeMs = utcMs(year, month, day, hour, minute, second || 0);
  const [satellite, flags, number] = [header[AT.satellite], header[AT.flags], header[AT.transmitter]];
  const receiver = SATELLITES.get(satellite) ?? FLEETS.get(satellite) ?? (satellite >= 0 ? `WMO-${satellite}` : "");
  const letter = CONSTELLATIONS.get(header[AT.constellation]);
  const transmitter = letter && number > 0 ? transmitterKey(letter + number) : "";
  return {
    id: [receiver, Number.isNaN(timeMs) ? "" : isoTime(timeMs), transmitter].filter(Boolean).join("."),
    timeMs,
    latitudeDeg: header[AT.latitude],
    longitudeDeg: header[AT.longitude],
    // A missing word has every bit set.
    qualityFlag: Number.isNaN(flags) || flags & REJECTED ? FLAG_REJECTED_BY_PROVIDER : 0,
    receiver,
    // Two of a fleet may watch one transmitter set at once, and must not be taken for copies of each other.
    transmitter: FLEETS.has(satellite) ? "" : transmitter,
    processing: header[AT.software] >= 0 ? String(header[AT.software]) : "",
    centre: CENTRES.get(header[AT.centre]) ?? (header[AT.centre] >= 0 ? `WMO-${header[AT.centre]}` : ""),
    simulated: false,
    direction: Number.isNaN(flags) ? undefined : flags & RISING ? "rising" : "setting",
  };
}

/** Walks through the replicated blocks of one subset. */
class Subset {
  private at = AT.end;

  constructor(
    private readonly values: number[],
    private readonly isWmo: boolean,
  ) {}

  /** Of each level's frequencies, 0 Hz marks the angle that is corrected for the ionosphere. */
  bending(): Bending {
    const { values, isWmo } = this;
    const count = values[this.at++];
    const [impactParameterM, angleRad, errorRad] = [0, 1, 2].map(() => new Float64Array(count).fill(Number.NaN));
    for (let k = 0; k < count; k++) {
      const frequencies = values[this.at + 3];
      this.at += 4;
      for (let i = 0; i < frequencies; i++, this.at += isWmo ? 6 : 3) {
        if (values[this.at] !== 0) continue;
        impactParameterM[k] = values[this.at + 1];
        angleRad[k] = values[this.at + 2];
        if (isWmo) errorRad[k] = values[this.at + 4];
      }
      if (isWmo) this.at++;
    }
    return {
      impactParameterM,
      angleRad,
      errorRad,
      curvatureRadiusM: values[AT.radius],
      undulationM: values[AT.undulation],
    };
  }

  /** The first `wanted` of the `width` values on each level of the next block. */
  levels(width: number, wanted: number): Float64Array[] {
    const count = this.isWmo ? this.values[this.at] : 0;
    const start = this.at + 1;
    this.at = start + count * width;
    return Array.from({ length: wanted }, (_, i) =>
      new Float64Array(count).map((_, k) => this.values[start + k * width + i]),
    );
  }
}

function profileOf(values: number[], isWmo: boolean, everything: boolean): [profile: Profile, hasAngles: boolean] {
  const subset = new Subset(values, isWmo);
  const bending = subset.bending();
  const [altitudeM, refractivity] = subset.levels(6, 2);
  const [geopotentialHeightM, pressurePa, temperatureK, humidity] = subset.levels(10, 4);
  const blocks: Blocks = { dry: { altitudeM, refractivity } };
  if (!(values[AT.flags] & NO_MOIST_STATE)) {
    blocks.moist = {
      geopotentialHeightM,
      temperatureK,
      humidity,
      pressureHPa: pressurePa.map((pascals) => pascals / 100),
    };
  }
  const source = { ...occultationOf(values), bending: everything ? bending : undefined };
  return [profileFromBlocks(source, blocks, everything), bending.angleRad.some(Number.isFinite)];
}

/** The elements that only occultations have: impact parameter, refractivity and bending angle. */
const OCCULTATION_ELEMENTS = [7040, 15036, 15037];

function otherTemplate({ descriptors }: BufrMessage): string {
  const template = descriptors.find((descriptor) => descriptor >= 300_000) ?? descriptors[0];
  const name = String(template)
    .padStart(6, "0")
    .replace(/(.)(..)(...)/, "$1 $2 $3");
  return `it is BUFR in template ${name}, not in the WMO's template for occultations, 3 10 026`;
}

const isKnownElement = (descriptor: number): boolean => descriptor in OCCULTATION_TABLES.elements;

/**
 * The values of each occultation in a message, or why they cannot be read. Known elements may stand before the
 * template, as the satellite's sub-identifier does, and anything may follow it if there is no need to step over that.
 */
function subsetsOf(message: BufrMessage, descriptors: number[]): { subsets: number[][]; isWmo: boolean } | string {
  for (let start = 0; start <= MOST_LEADING && start < descriptors.length; start++) {
    const template = TEMPLATES.find((known) => known.descriptors.every((one, i) => descriptors[start + i] === one));
    if (!template) continue;
    const [before, after] = [descriptors.slice(0, start), descriptors.slice(start + template.descriptors.length)];
    if (!before.every(isKnownElement)) return "it has unknown descriptors before the template 3 10 026";
    const whole = after.every(isKnownElement);
    if (!whole && message.subsets > 1 && !message.compressed)
      return "it adds to the template and holds several subsets. Split them with bufr_filter";
    const [leading, trailing] = [before, whole ? after : []].map((some) => compileTemplate(some, OCCULTATION_TABLES));
    const subsets = decodeSubsets(message, [...leading, ...template.steps, ...trailing], whole);
    return { subsets: start === 0 ? subsets : subsets.map((values) => values.slice(start)), isWmo: template.isWmo };
  }
  return `${otherTemplate(message)}. Ask its provider for that`;
}

/**
 * Every occultation in a file. A message of satellite soundings that cannot be read is added to `unread`, and any
 * other, such as NCEP's tables, is passed over.
 */
export function* readBufr(source: ByteSource, everything: boolean, unread: UnreadPart[]): Generator<Profile> {
  let other: BufrMessage | undefined;
  // NCEP follows its own tables with one message in its own template, which is too short to hold any levels.
  const isBareHeader = ({ data }: BufrMessage): boolean => other?.category === TABLES && data.length < 200;
  let [number, anyProfile, anyLevel, anyAngle] = [0, false, false, false];
  for (const message of bufrMessages(source)) {
    number++;
    const descriptors = expandSequences(message.descriptors.slice(0, 1000), OCCULTATION_TABLES);
    const found = subsetsOf(message, descriptors);
    if (typeof found === "string") {
      const maySound =
        message.category === SATELLITE_SOUNDINGS || OCCULTATION_ELEMENTS.some((one) => descriptors.includes(one));
      if (!maySound) other = message;
      else if (message.subsets > 0 && !isBareHeader(message)) unread.push({ part: `message ${number}`, cause: found });
      continue;
    }
    for (const values of found.subsets) {
      const [profile, hasAngles] = profileOf(values, found.isWmo, everything);
      anyProfile = true;
      anyLevel ||= profile.altitudeM.length > 0;
      anyAngle ||= hasAngles && profile.qualityFlag === 0;
      yield profile;
    }
  }
  if (!anyProfile && unread.length > 0) throw new ContentError(unread[0].cause);
  if (!anyProfile) throw new LookAlike(other ? otherTemplate(other) : "its BUFR messages are empty");
  if (anyAngle && !anyLevel && !everything) throw onlyBending();
}
