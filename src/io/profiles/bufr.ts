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
import { LookAlike, onlyBending } from "./format.js";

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
const SATELLITE_SOUNDINGS = 3;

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

function notOccultations({ category, descriptors }: BufrMessage): ContentError {
  const template = descriptors.find((descriptor) => descriptor >= 300_000) ?? descriptors[0];
  const name = String(template)
    .padStart(6, "0")
    .replace(/(.)(..)(...)/, "$1 $2 $3");
  const cause = `it is BUFR in template ${name}, not in the WMO's template for occultations, 3 10 026`;
  return category === SATELLITE_SOUNDINGS
    ? new ContentError(`${cause}. Ask its provider for that`)
    : new LookAlike(cause);
}

/** Every occultation in a file. Messages in other templates, such as NCEP's tables, are passed over. */
export function* readBufr(source: ByteSource, everything: boolean): Generator<Profile> {
  let other: BufrMessage | undefined;
  let [anyProfile, anyLevel, anyAngle] = [false, false, false];
  for (const message of bufrMessages(source)) {
    const descriptors = expandSequences(message.descriptors.slice(0, 1000), OCCULTATION_TABLES);
    const template = TEMPLATES.find((known) =>
      known.descriptors.every((descriptor, i) => descriptors[i] === descriptor),
    );
    if (!template) {
      if (other?.category !== SATELLITE_SOUNDINGS) other = message;
      continue;
    }
    const whole = descriptors.length === template.descriptors.length;
    if (!whole && message.subsets > 1 && !message.compressed) {
      throw new ContentError("its messages add to the template and hold several subsets. Split them with bufr_filter");
    }
    for (const values of decodeSubsets(message, template.steps, whole)) {
      const [profile, hasAngles] = profileOf(values, template.isWmo, everything);
      anyProfile = true;
      anyLevel ||= profile.altitudeM.length > 0;
      anyAngle ||= hasAngles && profile.qualityFlag === 0;
      yield profile;
    }
  }
  if (!anyProfile) throw other ? notOccultations(other) : new LookAlike("its BUFR messages are empty");
  if (anyAngle && !anyLevel && !everything) throw onlyBending();
}
