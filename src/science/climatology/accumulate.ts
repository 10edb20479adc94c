// From checked profiles and their pseudo-samples to the sums of one dekad. A dekad needs nothing of any other.
import { crc32 } from "../../base/crc32.js";
import { Colocation, type PseudoSample } from "../colocation/colocate.js";
import type { ModelLevels } from "../colocation/model-levels.js";
import type { Reference } from "../colocation/reference.js";
import { thinner } from "../colocation/thinning.js";
import { addCentres, countCentres } from "../profiles/centres.js";
import type { Supplement } from "../profiles/copies.js";
import { findUnmatchableReceivers } from "../profiles/identity.js";
import { supplementRow } from "../profiles/levelled.js";
import { receiversOf } from "../profiles/profile.js";
import type { Accumulator } from "./accumulator.js";
import type { CheckedProfiles } from "./checked-profiles.js";
import { isVerdict } from "./control-losses.js";
import { type Dekad, daysOf } from "./dekads.js";
import type { ProfileHeader } from "./levelling.js";
import type { Method } from "./method.js";
import { externalControl, externalReason, skillOf } from "./quality-control.js";
import { type DekadSums, type Findings, newAccumulators, noFindings, union } from "./totals.js";

/** Starts the one pass over the reference that some dekads need. They follow each other without a gap. */
export function colocate(profiles: CheckedProfiles, dekads: Dekad[], reference: Reference, method: Method): Colocation {
  const { grids, layout, matchResolution: withLevels } = method;
  return new Colocation(reference, { spans: dekads, places: profiles.placesIn(dekads), grids, layout, withLevels });
}

/** A dekad under way. */
interface Tally {
  findings: Findings;
  identities: number[];
  used: number[];
}

const NO_HALVES: Supplement<ProfileHeader>[] = [];

export class Binning {
  private readonly control: ReturnType<typeof externalControl>;
  private readonly thin?: ReturnType<typeof thinner>;
  /** One for each grid. They are large, so they serve dekad after dekad. */
  private accumulators: Accumulator[] = [];

  /** With a `colocation`, the dekads must be taken in the order in which it has them. */
  constructor(
    private readonly profiles: CheckedProfiles,
    private readonly colocation: Colocation | undefined,
    private readonly method: Method,
  ) {
    this.control = externalControl(method.layout.levelsM, colocation && skillOf(colocation.reference));
    this.thin = method.matchResolution ? thinner(method.layout) : undefined;
  }

  /** The sums hold until the next call. */
  async accumulate(dekad: Dekad): Promise<DekadSums> {
    for (const array of this.accumulators.flatMap(({ arrays }) => arrays)) array.fill(0);
    const tally: Tally = { findings: noFindings(), identities: [], used: [] };
    for (const day of daysOf(dekad)) await this.addDay(day, tally);
    return {
      startMs: dekad.startMs,
      endMs: dekad.endMs,
      ...tally.findings,
      identities: new Float64Array(tally.identities),
      used: new Uint8Array(tally.used),
      accumulators: tally.used.includes(1) ? this.accumulators : [],
      field: await this.colocation?.nextFullField(),
    };
  }

  private async addDay(day: number, tally: Tally): Promise<void> {
    const { findings } = tally;
    const { profiles, supplements } = this.profiles.of(day, findings);
    this.profiles.levelled.load?.(day);
    const used: ProfileHeader[] = [];
    const add = (sample: PseudoSample | undefined, index: number): void => {
      const profile = profiles[index];
      if (this.addProfile(profile, supplements.get(profile) ?? NO_HALVES, sample, tally)) used.push(profile);
    };
    if (this.colocation) await this.colocation.nextSamples(profiles.length, add);
    else for (let index = 0; index < profiles.length; index++) add(undefined, index);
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
    { findings, identities, used }: Tally,
  ): boolean {
    const { method } = this;
    const { levelled } = this.profiles;
    const { timeMs, latitudeDeg, longitudeDeg, qualityFlag } = profile;
    const values = levelled.valuesOf(profile);
    let { checksum } = profile;
    for (const { record, gives } of halves) {
      supplementRow(values, levelled.valuesOf(record), gives, method.layout);
      checksum = crc32(Uint32Array.of(record.checksum), checksum);
    }
    const reason = sample && externalReason(this.control(values, sample.row, latitudeDeg), method.externalQc);
    identities.push(timeMs, latitudeDeg, longitudeDeg, qualityFlag, checksum);
    used.push(reason ? 0 : 1);
    findings.impossibleValues += profile.impossibleValues;
    if (reason) {
      findings.leftOut[reason]++;
      if (isVerdict(reason)) findings.rejectedDeg.push(latitudeDeg);
      return false;
    }
    findings.levelSpacingM = Math.max(findings.levelSpacingM, sample?.levels?.spacingM ?? 0);
    const thinned = sample?.levels && this.thinned(profile, halves, sample.levels);
    if (this.accumulators.length === 0) this.accumulators = newAccumulators(method, sample !== undefined);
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
      thin(this.profiles.levelled.measuredOf(record), levels, profile.latitudeDeg);
    const row = rowOf(profile).slice();
    for (const { record, gives } of halves) supplementRow(row, rowOf(record), gives, this.method.layout);
    return row;
  }
}
