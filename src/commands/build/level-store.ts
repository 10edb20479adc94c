// Levelled profiles wait in scratch files, grouped by day, so that memory follows a day of them and not all.
import { appendFileSync, closeSync, openSync } from "node:fs";
import { fileSource, readBytes } from "../../io/containers/bytes.js";
import { bytesOf } from "../../io/containers/dataset.js";
import { dayOf } from "../../science/climatology/dekads.js";
import type { LevelledProfiles, ProfileHeader } from "../../science/climatology/levelling.js";
import type { Reason } from "../../science/climatology/reasons.js";
import type { MeasuredColumn } from "../../science/colocation/thinning.js";
import type { ColumnName } from "../../science/physics/gridded-quantities.js";
import type { LevelledProfile } from "../../science/profiles/levelled.js";

const HELD_BYTES = 4 * 2 ** 20;
const [NUMBERS, TEXTS] = [11, 7];
const MEASURED: ColumnName[] = [
  "dry_temperature",
  "refractivity",
  "dry_pressure",
  "temperature",
  "specific_humidity",
  "pressure",
];

/** Some profiles of one day in a scratch file: their numbers, their values, their texts as JSON, and any measured columns. */
export interface StoredRun {
  path: string;
  day: number;
  position: number;
  count: number;
  textBytes: number;
  /** The serial numbers of the profiles whose file proved to be damaged further on. */
  withdrawn?: number[];
}

export interface StoredProfile extends ProfileHeader {
  run: StoredRun;
  row: number;
  /** Where its measured column lies after the run's texts, in floats. */
  measuredAt: number;
  measuredLength: number;
}

interface Entry {
  profile: LevelledProfile;
  fault?: Reason;
  serial: number;
  measured?: Float32Array;
}

/** A copy: a bit for each of `MEASURED` that it has, the altitudes, and those columns. */
export function packMeasured({ altitudeM, columns }: MeasuredColumn): Float32Array {
  const arrays = [altitudeM, ...MEASURED.flatMap((name) => columns[name] ?? [])];
  const packed = new Float32Array(1 + arrays.length * altitudeM.length);
  packed[0] = MEASURED.reduce((bits, name, i) => (columns[name] ? bits | (1 << i) : bits), 0);
  for (const [i, array] of arrays.entries()) packed.set(array, 1 + i * altitudeM.length);
  return packed;
}

function unpackMeasured(packed: Float32Array): MeasuredColumn {
  const names = MEASURED.filter((_, i) => packed[0] & (1 << i));
  const length = (packed.length - 1) / (1 + names.length);
  const array = (i: number): Float32Array => packed.subarray(1 + i * length, 1 + (i + 1) * length);
  return { altitudeM: array(0), columns: Object.fromEntries(names.map((name, i) => [name, array(i + 1)])) };
}

let spare = new Float64Array(0);

export class LevelWriter {
  private readonly runs: (StoredRun & { serials: number[] })[] = [];
  private readonly held = new Map<number, Entry[]>();
  private heldBytes = 0;
  private position = 0;

  constructor(
    private readonly path: string,
    private readonly width: number,
  ) {}

  add(entry: Entry): void {
    const day = dayOf(entry.profile.timeMs);
    if (!this.held.get(day)?.push(entry)) this.held.set(day, [entry]);
    this.heldBytes += 8 * this.width + (entry.measured?.byteLength ?? 0);
    if (this.heldBytes > HELD_BYTES) this.flush();
  }

  private flush(): void {
    if (this.held.size === 0) return;
    const file = openSync(this.path, "a");
    try {
      this.write(file);
    } finally {
      closeSync(file);
    }
  }

  private write(file: number): void {
    const { path, width } = this;
    for (const [day, entries] of this.held) {
      const count = entries.length;
      if (spare.length < count * (NUMBERS + width)) spare = new Float64Array(2 * count * (NUMBERS + width));
      const numbers = spare.subarray(0, count * (NUMBERS + width));
      const texts: string[] = [];
      let measuredAt = 0;
      for (const [row, { profile: p, fault, serial, measured }] of entries.entries()) {
        numbers.set(
          [
            p.timeMs,
            p.latitudeDeg,
            p.longitudeDeg,
            p.qualityFlag,
            p.checksum,
            p.impossibleValues,
            Number(p.simulated),
            serial,
            measuredAt,
            measured?.length ?? 0,
            p.gives,
          ],
          row * NUMBERS,
        );
        measuredAt += measured?.length ?? 0;
        numbers.set(p.values, count * NUMBERS + row * width);
        texts.push(p.id, p.receiver, p.transmitter, p.processing, fault ?? "", p.centre ?? "", p.half ?? "");
      }
      const text = Buffer.from(JSON.stringify(texts));
      for (const bytes of [bytesOf(numbers), text]) appendFileSync(file, bytes);
      for (const { measured } of entries) if (measured) appendFileSync(file, bytesOf(measured));
      this.runs.push({
        path,
        day,
        position: this.position,
        count,
        textBytes: text.length,
        serials: entries.map(({ serial }) => serial),
      });
      this.position += numbers.byteLength + text.length + 4 * measuredAt;
    }
    this.held.clear();
    this.heldBytes = 0;
  }

  /** `stands` says which serial numbers still count. */
  finish(stands: (serial: number) => boolean): StoredRun[] {
    this.flush();
    return this.runs.map(({ serials, ...run }) =>
      serials.every(stands) ? run : { ...run, withdrawn: serials.filter((serial) => !stands(serial)) },
    );
  }
}

export class LevelStore implements LevelledProfiles<StoredProfile> {
  private readonly byDay = new Map<number, StoredRun[]>();
  private readonly loaded = new Map<StoredRun, Float64Array>();
  private values = new Float64Array(0);

  constructor(
    runs: Iterable<StoredRun>,
    private readonly width: number,
  ) {
    for (const run of runs) if (!this.byDay.get(run.day)?.push(run)) this.byDay.set(run.day, [run]);
  }

  profilesOf(day: number): StoredProfile[] {
    const profiles: StoredProfile[] = [];
    for (const run of this.byDay.get(day) ?? []) {
      const numbers = new Float64Array(run.count * NUMBERS);
      const source = fileSource(run.path);
      let texts: string[];
      try {
        source.readInto(bytesOf(numbers), run.position);
        texts = JSON.parse(
          readBytes(source, run.position + 8 * run.count * (NUMBERS + this.width), run.textBytes).toString(),
        );
      } finally {
        source.close();
      }
      const withdrawn = new Set(run.withdrawn);
      for (let row = 0, n = 0, t = 0; row < run.count; row++, n += NUMBERS, t += TEXTS) {
        if (withdrawn.has(numbers[n + 7])) continue;
        profiles.push({
          timeMs: numbers[n],
          latitudeDeg: numbers[n + 1],
          longitudeDeg: numbers[n + 2],
          qualityFlag: numbers[n + 3],
          checksum: numbers[n + 4],
          impossibleValues: numbers[n + 5],
          simulated: numbers[n + 6] === 1,
          id: texts[t],
          receiver: texts[t + 1],
          transmitter: texts[t + 2],
          processing: texts[t + 3],
          fault: (texts[t + 4] || undefined) as Reason | undefined,
          centre: texts[t + 5],
          half: texts[t + 6] ? "moist" : undefined,
          gives: numbers[n + 10],
          run,
          row,
          measuredAt: numbers[n + 8],
          measuredLength: numbers[n + 9],
        });
      }
    }
    return profiles;
  }

  measuredOf({ run, measuredAt, measuredLength }: StoredProfile): MeasuredColumn {
    const packed = new Float32Array(measuredLength);
    const source = fileSource(run.path);
    try {
      source.readInto(
        bytesOf(packed),
        run.position + 8 * run.count * (NUMBERS + this.width) + run.textBytes + 4 * measuredAt,
      );
    } finally {
      source.close();
    }
    return unpackMeasured(packed);
  }

  private rowOf({ run, row }: Pick<StoredProfile, "run" | "row">): Float64Array {
    const values = new Float64Array(this.width);
    const source = fileSource(run.path);
    try {
      source.readInto(bytesOf(values), run.position + 8 * (run.count * NUMBERS + row * this.width));
    } finally {
      source.close();
    }
    return values;
  }

  load(day: number): void {
    const { width, loaded } = this;
    loaded.clear();
    const runs = this.byDay.get(day) ?? [];
    const length = runs.reduce((sum, { count }) => sum + count * width, 0);
    if (this.values.length < length) this.values = new Float64Array(Math.ceil(1.2 * length));
    let used = 0;
    for (const run of runs) {
      const values = this.values.subarray(used, used + run.count * width);
      used += values.length;
      const source = fileSource(run.path);
      try {
        source.readInto(bytesOf(values), run.position + 8 * run.count * NUMBERS);
      } finally {
        source.close();
      }
      loaded.set(run, values);
    }
  }

  valuesOf(profile: StoredProfile): Float64Array {
    const { run, row } = profile;
    return this.loaded.get(run)?.subarray(row * this.width, (row + 1) * this.width) ?? this.rowOf(profile);
  }
}
