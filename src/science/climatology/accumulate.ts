// From checked profiles and their pseudo-samples to the sums of one dekad. A dekad needs nothing of any other.
import { crc32 } from "../../base/crc32.js";
import { Colocation, type FullField } from "../colocation/colocate.js";
import type { ModelLevels } from "../colocation/model-levels.js";
import { type PseudoSample, type Sampled, SampleReader } from "../colocation/pseudo-samples.js";
import type { Fetch, Reference } from "../colocation/reference.js";
import { thinner } from "../colocation/thinning.js";
import { addCentres, countCentres } from "../profiles/centres.js";
import type { Supplement } from "../profiles/copies.js";
import { findUnmatchableReceivers } from "../profiles/identity.js";
import { supplementRow } from "../profiles/levelled.js";
import { receiversOf } from "../profiles/profile.js";
import type { Accumulator } from "./accumulator.js";
import { type CheckedDay, type CheckedDekad, joinPlaces, profilesPassed } from "./checked-profiles.js";
import { isVerdict } from "./control-losses.js";
import type { LevelledProfiles, ProfileHeader } from "./levelling.js";
import type { Method } from "./method.js";
import type { Room } from "./moments.js";
import { externalControl, externalReason, type ReferenceSkill, skillOf } from "./quality-control.js";
import { type DekadSums, type Findings, IDENTITY_LENGTH, newAccumulators, union } from "./totals.js";

/** Without a reference it is only checked. */
export interface ColocatedDekad extends CheckedDekad {
  sampled?: Sampled;
  skill?: ReferenceSkill;
  field?: FullField;
}

/** One pass over the reference, if there is one, for dekads that follow each other without a gap. */
export async function* colocate(
  dekads: CheckedDekad[],
  reference: Reference | undefined,
  { grids, layout, matchResolution: withLevels }: Method,
): AsyncGenerator<ColocatedDekad> {
  if (!reference) return yield* dekads;
  const places = joinPlaces(dekads.map((dekad) => dekad.places));
  const colocation = new Colocation(reference, { spans: dekads, places, grids, layout, withLevels });
  const skill = skillOf(reference);
  for (const dekad of dekads) {
    const sampled = await colocation.nextSamples(dekad.places.timeMs.length);
    yield { ...dekad, sampled, skill, field: await colocation.nextFullField() };
  }
}

/** Tests each profile of a dekad against the reference, and adds it to its bins. */
export function accumulate(
  dekad: ColocatedDekad,
  levelled: LevelledProfiles,
  fetch: Fetch,
  method: Method,
  room?: Room,
): DekadSums {
  const binning = new Binning(dekad, levelled, fetch, method, room);
  for (const day of dekad.days) binning.addDay(day);
  const { findings, identities, used, accumulators } = binning;
  return {
    startMs: dekad.startMs,
    endMs: dekad.endMs,
    ...findings,
    identities,
    used,
    accumulators,
    field: dekad.field,
  };
}

const NO_HALVES: Supplement<ProfileHeader>[] = [];

/** A dekad under way. */
class Binning {
  readonly findings: Findings;
  readonly identities: Float64Array;
  readonly used: Uint8Array;
  /** One for each grid, from the first profile that is used. */
  accumulators: Accumulator[] = [];
  private readonly samples?: SampleReader;
  private readonly control: ReturnType<typeof externalControl>;
  private readonly thin?: ReturnType<typeof thinner>;
  private taken = 0;

  constructor(
    { findings, places, sampled, skill }: ColocatedDekad,
    private readonly levelled: LevelledProfiles,
    fetch: Fetch,
    private readonly method: Method,
    private readonly room?: Room,
  ) {
    this.findings = { ...findings, leftOut: { ...findings.leftOut }, rejectedDeg: [...findings.rejectedDeg] };
    this.identities = new Float64Array(IDENTITY_LENGTH * places.timeMs.length);
    this.used = new Uint8Array(places.timeMs.length);
    this.samples = sampled && new SampleReader(sampled, method.layout, fetch);
    this.control = externalControl(method.layout.levelsM, skill);
    this.thin = method.matchResolution ? thinner(method.layout) : undefined;
  }

  addDay(checked: CheckedDay): void {
    const { findings, levelled } = this;
    const { profiles, supplements } = profilesPassed(checked, levelled);
    if (profiles.length > 0) levelled.load?.(checked.day);
    const used = profiles.filter((profile) =>
      this.addProfile(profile, supplements.get(profile) ?? NO_HALVES, this.samples?.next(profile.latitudeDeg)),
    );
    findings.centres = addCentres(findings.centres, countCentres(used));
    findings.receivers = union(findings.receivers, receiversOf(used));
    findings.unmatchableReceivers = union(findings.unmatchableReceivers, findUnmatchableReceivers(used));
    findings.simulated ||= used.some(({ simulated }) => simulated);
  }

  /** Joins a profile with its other halves, and bins it unless external quality control rejects it. */
  private addProfile(
    profile: ProfileHeader,
    halves: Supplement<ProfileHeader>[],
    sample: PseudoSample | undefined,
  ): boolean {
    const { method, levelled, findings, identities } = this;
    const { timeMs, latitudeDeg, longitudeDeg, qualityFlag } = profile;
    const values = levelled.valuesOf(profile);
    let { checksum } = profile;
    for (const { record, gives } of halves) {
      supplementRow(values, levelled.valuesOf(record), gives, method.layout);
      checksum = crc32(Uint32Array.of(record.checksum), checksum);
    }
    const reason = sample && externalReason(this.control(values, sample.row, latitudeDeg), method.externalQc);
    const at = IDENTITY_LENGTH * this.taken;
    identities[at] = timeMs;
    identities[at + 1] = latitudeDeg;
    identities[at + 2] = longitudeDeg;
    identities[at + 3] = qualityFlag;
    identities[at + 4] = checksum;
    this.used[this.taken++] = reason ? 0 : 1;
    if (reason) {
      findings.leftOut[reason]++;
      if (isVerdict(reason)) findings.rejectedDeg.push(latitudeDeg);
      return false;
    }
    findings.levelSpacingM = Math.max(findings.levelSpacingM, sample?.levels?.spacingM ?? 0);
    const thinned = sample?.levels && this.thinned(profile, halves, sample.levels);
    if (this.accumulators.length === 0) this.accumulators = newAccumulators(method, sample !== undefined, this.room);
    for (const accumulator of this.accumulators)
      accumulator.add(latitudeDeg, longitudeDeg, values, sample?.row, thinned);
    return true;
  }

  private thinned(
    profile: ProfileHeader,
    halves: Supplement<ProfileHeader>[],
    levels: ModelLevels,
  ): Float64Array | undefined {
    const { thin } = this;
    if (!thin) return undefined;
    const rowOf = (record: ProfileHeader): Float64Array =>
      thin(this.levelled.measuredOf(record), levels, profile.latitudeDeg);
    const row = rowOf(profile).slice();
    for (const { record, gives } of halves) supplementRow(row, rowOf(record), gives, this.method.layout);
    return row;
  }
}
