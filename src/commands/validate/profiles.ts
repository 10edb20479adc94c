// Occultations against other profiles: the same occultations, or the nearest of any instrument.
import { fileError } from "../../base/errors.js";
import { HOUR_MS, isoDate } from "../../base/time.js";
import { counted, grouped } from "../../base/words.js";
import { dryAboveM } from "../../science/physics/moist-air.js";
import { SAME_PAIR } from "../../science/profiles/identity.js";
import { REPORTED_LEVELS_M, sidesOf } from "../../science/validation/compared.js";
import { matchByIdentity } from "../../science/validation/identity.js";
import { PlaceIndex } from "../../science/validation/place-index.js";
import { OCCULTATION_RESOLUTION_M } from "../../science/validation/smoothing.js";
import { Differences } from "../../science/validation/statistics.js";
import type { SizedFile } from "../shared/inputs.js";
import { type LevelStore, withStore } from "../shared/level-store.js";
import { membersOf, type StoredMember, valuesOf } from "./members.js";
import { type Comparison, smoothingNote } from "./model.js";
import { type Context, readSide, type Side, timesOf, whyLeftOut } from "./select.js";
import type { ValidateSettings } from "./settings.js";

/** Reads what could pair with some of ours. */
export function readOthers(files: SizedFile[], ours: Side, context: Context): Promise<Side> {
  const { window } = context.settings;
  const reachMs = window.maxTimeMs + 2 * SAME_PAIR.maxTimeMs;
  const [firstMs, lastMs] = timesOf(ours);
  const span = { startMs: firstMs - reachMs, endMs: lastMs + reachMs };
  return readSide({ files: files.map((file) => ({ ...file, everything: true })), span, others: true }, context);
}

function partnersOf(
  ours: StoredMember[],
  theirs: StoredMember[],
  { match, window }: ValidateSettings,
): ["identity" | "nearest", (StoredMember | undefined)[]] {
  const occultations = theirs.filter(({ sounding }) => !sounding);
  if (match === "identity" || (!match && occultations.length === theirs.length)) {
    const rows = matchByIdentity(ours, occultations);
    if (match || rows.some((row) => row >= 0)) return ["identity", Array.from(rows, (row) => occultations[row])];
  }
  const index = new PlaceIndex(theirs, window);
  return ["nearest", ours.map((member) => theirs[index.nearest(member)])];
}

function notesOn(partners: StoredMember[], { smoothing }: ValidateSettings): string[] {
  const soundings = partners.flatMap(({ sounding }) => sounding ?? []);
  const share = (count: number): string => `In ${grouped(count)} of ${counted(partners.length, "pair")}`;
  const arid = soundings.filter(({ humid }) => !humid).length;
  const placed = soundings.filter((sounding) => sounding.placed).length;
  const coarse = soundings.some(({ resolutionM }) => resolutionM >= 2 * OCCULTATION_RESOLUTION_M);
  const distinct = new Set(partners).size;
  const floor = `${dryAboveM(0) / 1000} km at the equator and ${dryAboveM(90) / 1000} km at the poles`;
  const resolutionsM = partners.map(({ sounding }) => sounding?.resolutionM ?? smoothing?.resolutionM ?? 0);
  return [
    soundings.length > arid &&
      `${share(soundings.length - arid)} dry temperature and refractivity are derived from the other profile's humidity, and masked where that is missing in moist air.`,
    arid > 0 &&
      `${share(arid)} the other profile has no usable humidity. A comparison of dry temperature is not valid in moist air, so it is masked below ${floor}${smoothing && coarse ? ", plus half the smoothing" : ""}.`,
    placed > 0 &&
      `${share(placed)} the other profile has no heights, so it is read at the occultation's pressure, and refractivity is not compared.`,
    smoothing && smoothingNote(new Set(resolutionsM)),
    !smoothing &&
      coarse &&
      "The other instrument is coarser than an occultation, which shows as a bias at the tropopause. --smooth evens that out.",
    distinct < partners.length &&
      `The pairs use ${counted(distinct, "other profile")}, some more than once, so the standard error is too small.`,
  ].filter((note) => typeof note === "string");
}

export function compareWithProfiles(ours: Side, theirs: Side, context: Context): Comparison {
  return withStore(ours.stored, (ourStore) =>
    withStore(theirs.stored, (theirStore) =>
      compare({ ...ours, store: ourStore }, { ...theirs, store: theirStore }, context),
    ),
  );
}

type OpenSide = Side & { store: LevelStore };

/** Any of them may pair with any of the others, so all their headers are held. */
function allMembers({ dekads, store }: OpenSide): StoredMember[] {
  return dekads.flatMap(({ days }) => days.flatMap((day) => membersOf(day, store)));
}

function compare(ours: OpenSide, theirs: OpenSide, { options, settings }: Context): Comparison {
  const members = allMembers(ours);
  const [match, partners] = partnersOf(members, allMembers(theirs), settings);
  const differences = new Differences(REPORTED_LEVELS_M.length);
  const pairs: { ours: StoredMember; theirs: StoredMember }[] = [];
  let apart = 0;
  for (const [row, member] of members.entries()) {
    const partner = partners[row];
    if (!partner) continue;
    const sides = sidesOf(valuesOf(member, ours.store), valuesOf(partner, theirs.store), settings.smoothing);
    if (differences.add(member.latitudeDeg, ...sides)) {
      pairs.push({ ours: member, theirs: partner });
    } else apart++;
  }
  const { maxDistanceKm, maxTimeMs } = settings.window;
  const limits = `within ${maxDistanceKm} km and ${Number((maxTimeMs / HOUR_MS).toPrecision(4))} h`;
  const unshared = `${counted(apart, "pair")} had no level at which the two can be compared`;
  if (pairs.length === 0) {
    if (apart > 0)
      throw fileError(options.against, `${unshared}. Check their heights and humidity with champclim inspect`);
    const [first, last] = timesOf(ours).map(isoDate);
    const faults = whyLeftOut({ ...theirs.tally, leftOut: { ...theirs.tally.leftOut, outside_period: 0 } });
    throw fileError(
      options.against,
      `none of its ${counted(theirs.tally.read, "profile")} is ${match === "identity" ? "the same occultation as" : `${limits} of`} a profile to validate. ` +
        `They ${theirs.dates}${faults && ` (${faults})`}, and the occultations from ${first} to ${last}. ` +
        `Check the dates, or ${match === "identity" ? "pass --match nearest" : "widen --max-distance or --max-time"}`,
    );
  }
  const used = pairs.map((pair) => pair.theirs);
  const same = pairs.filter(
    (pair) => pair.ours.timeMs === pair.theirs.timeMs && pair.ours.checksum === pair.theirs.checksum,
  ).length;
  return {
    match,
    against: [...new Set(Object.keys(theirs.reading.formats).map((format) => format.replace(/, [^,]*$/, "")))]
      .sort()
      .join(", "),
    pairing: match === "identity" ? "the same occultation, by identity" : `the nearest profile ${limits}`,
    simulated: used.some(({ simulated }) => simulated),
    others: theirs.tally,
    notes: [
      ...notesOn(used, settings),
      ...(apart > 0 ? [`Another ${unshared}.`] : []),
      ...(same > 0 ? [`In ${counted(same, "pair")} a profile is compared with an exact copy of itself.`] : []),
    ],
    differences,
    pairs,
  };
}
