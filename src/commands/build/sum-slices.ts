// From levelled profiles and the reference to the sums of some slices of time.

import { crc32 } from "../../base/crc32.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import type { Accumulator } from "../../science/climatology/accumulator.js";
import { isVerdict } from "../../science/climatology/control-losses.js";
import {
  externalControl,
  externalReason,
  type ReferenceSkill,
  skillOf,
} from "../../science/climatology/quality-control.js";
import { type DaySelection, selectDay } from "../../science/climatology/selection.js";
import { daysOf, type Slice } from "../../science/climatology/slices.js";
import { type Findings, newAccumulators, noFindings, type SliceSums, union } from "../../science/climatology/totals.js";
import type { ModelLevels } from "../../science/colocation/model-levels.js";
import { type Places, scanSpans, type TileRunner } from "../../science/colocation/scan.js";
import { thinner } from "../../science/colocation/thinning.js";
import { addCentres, countCentres } from "../../science/profiles/centres.js";
import { findUnmatchableReceivers } from "../../science/profiles/identity.js";
import { supplementRow } from "../../science/profiles/levelled.js";
import { receiversOf } from "../../science/profiles/profile.js";
import type { LevelStore, StoredProfile } from "./level-store.js";
import type { BuildSettings } from "./settings.js";

/** Makes the function that selects a day's profiles. Taken in order, each day is read once. */
function daySelector(
  store: LevelStore,
  { wanted }: BuildSettings,
): (day: number, findings: Findings) => DaySelection<StoredProfile> {
  let read = new Map<number, StoredProfile[]>();
  return (day, { leftOut, rejectedDeg }) => {
    read = new Map([day - 1, day, day + 1].map((other) => [other, read.get(other) ?? store.profilesOf(other)]));
    for (const { fault, latitudeDeg } of read.get(day) ?? []) if (isVerdict(fault)) rejectedDeg.push(latitudeDeg);
    return selectDay(day, ([] as StoredProfile[]).concat(...read.values()), leftOut, wanted.centres);
  };
}

type Sample = { row: Float64Array; levels?: ModelLevels } | undefined;

/** One slice under way. */
class SliceBinner {
  private readonly findings = noFindings();
  private readonly identities: number[] = [];
  private readonly used: number[] = [];
  private accumulators: Accumulator[] = [];

  constructor(
    private readonly slice: Slice,
    private readonly settings: BuildSettings,
    private readonly empty: () => Accumulator[],
    private readonly skill?: ReferenceSkill,
  ) {}

  /** Stops at each selected profile, to be given its pseudo-sample. */
  *bin(store: LevelStore, select: ReturnType<typeof daySelector>): Generator<void, void, Sample> {
    const { settings, findings } = this;
    const control = externalControl(settings.layout.levelsM, this.skill);
    const thin = settings.matchResolution ? thinner(settings.layout) : undefined;
    for (const day of daysOf(this.slice)) {
      const { profiles, supplements, outranked } = select(day, findings);
      const valuesOf = store.valuesOf(day);
      const used: StoredProfile[] = [];
      for (const profile of profiles) {
        const { row: sample, levels } = (yield) ?? {};
        const values = valuesOf(profile);
        const { timeMs, latitudeDeg, longitudeDeg, qualityFlag } = profile;
        let { checksum } = profile;
        for (const { record, gives } of supplements.get(profile) ?? []) {
          supplementRow(values, valuesOf(record), gives, settings.layout);
          checksum = crc32(Uint32Array.of(record.checksum), checksum);
        }
        const verdict = sample && externalReason(control(values, sample, latitudeDeg), settings.externalQc);
        this.identities.push(timeMs, latitudeDeg, longitudeDeg, qualityFlag, checksum);
        this.used.push(verdict ? 0 : 1);
        findings.impossibleValues += profile.impossibleValues;
        if (verdict) {
          findings.leftOut[verdict]++;
          if (isVerdict(verdict)) findings.rejectedDeg.push(latitudeDeg);
          continue;
        }
        used.push(profile);
        if (this.accumulators.length === 0) this.accumulators = this.empty();
        findings.levelSpacingM = Math.max(findings.levelSpacingM, levels?.spacingM ?? 0);
        const thinnedOf = (record: StoredProfile): Float64Array | undefined =>
          levels && thin?.(store.measuredOf(record), levels, latitudeDeg).slice();
        const thinned = thinnedOf(profile);
        for (const { record, gives } of supplements.get(profile) ?? []) {
          const other = thinnedOf(record);
          if (thinned && other) supplementRow(thinned, other, gives, settings.layout);
        }
        for (const accumulator of this.accumulators)
          accumulator.add(latitudeDeg, longitudeDeg, values, sample, thinned);
      }
      findings.outranked = addCentres(findings.outranked, countCentres(outranked));
      findings.centres = addCentres(findings.centres, countCentres(used));
      findings.receivers = union(findings.receivers, receiversOf(used));
      findings.unmatchableReceivers = union(findings.unmatchableReceivers, findUnmatchableReceivers(used));
      findings.simulated ||= used.some(({ simulated }) => simulated);
    }
  }

  sums(): SliceSums {
    const { slice, findings, accumulators } = this;
    const [identities, used] = [new Float64Array(this.identities), new Uint8Array(this.used)];
    return { startMs: slice.startMs, endMs: slice.endMs, ...findings, identities, used, accumulators };
  }
}

/** The times and places of the profiles that are selected, which the scan must know beforehand. */
function placesOf(slices: Slice[], store: LevelStore, settings: BuildSettings): Places {
  const select = daySelector(store, settings);
  const columns: [number[], number[], number[]] = [[], [], []];
  for (const day of slices.flatMap(daysOf)) {
    for (const { timeMs, latitudeDeg, longitudeDeg } of select(day, noFindings()).profiles) {
      columns[0].push(timeMs);
      columns[1].push(latitudeDeg);
      columns[2].push(longitudeDeg);
    }
  }
  const [timeMs, latitudeDeg, longitudeDeg] = columns.map((column) => new Float64Array(column));
  return { timeMs, latitudeDeg, longitudeDeg };
}

export interface SliceWork {
  settings: BuildSettings;
  store: LevelStore;
  reference?: { catalogue: Catalogue; run: TileRunner };
}

/** Gives `take` the sums of each slice, in order, but only for the length of the call. The slices have no gaps between them. */
export async function sumSlices(
  slices: Slice[],
  { settings, store, reference }: SliceWork,
  take: (sums: SliceSums) => void,
): Promise<void> {
  const spare: Accumulator[][] = [];
  const empty = (): Accumulator[] => spare.pop() ?? newAccumulators(settings, reference !== undefined);
  // A slice is whole once both its profiles and its field are, and either may come first.
  const binned: SliceSums[] = [];
  const fields: SliceSums["field"][] = [];
  const handOn = (): void => {
    while (binned.length > 0 && (!reference || fields.length > 0)) {
      const sums = { ...(binned.shift() as SliceSums), field: fields.shift() };
      take(sums);
      for (const array of sums.accumulators.flatMap(({ arrays }) => arrays)) array.fill(0);
      if (sums.accumulators.length > 0) spare.push(sums.accumulators);
    }
  };
  function* binAll(): Generator<void, void, Sample> {
    const select = daySelector(store, settings);
    for (const slice of slices) {
      const binner = new SliceBinner(slice, settings, empty, reference && skillOf(reference.catalogue));
      yield* binner.bin(store, select);
      binned.push(binner.sums());
      handOn();
    }
  }

  const binning = binAll();
  if (!reference) {
    for (const _ of binning);
    return;
  }
  const { grids, layout, matchResolution: withLevels } = settings;
  const places = placesOf(slices, store, settings);
  binning.next();
  await scanSpans({ catalogue: reference.catalogue, spans: slices, places, grids, layout, withLevels }, reference.run, {
    sample: (_, row, levels) => binning.next({ row, levels }),
    field(_, field) {
      fields.push(field);
      handOn();
    },
  });
}
