// A part on disk: a line that names the format, then records. Each record is a time (float64), a length (uint32) and
// that many bytes of a zlib stream, all little-endian. The first holds the header as JSON. Each further one holds the
// dekad that starts at its time: the length of some JSON (uint32), the JSON, and the arrays whose lengths it gives.
import { appendFileSync, writeFileSync } from "node:fs";
import { deflateSync, inflateSync } from "node:zlib";
import { asDamage, blame, ContentError, onlyDamage } from "../../../base/errors.js";
import { checkFormatVersion } from "../../../base/format-version.js";
import { type ByteSource, cutShort, damaged, fileSource, readBytes } from "../../../io/containers/bytes.js";
import { bytesOf } from "../../../io/containers/dataset.js";
import type { Method } from "../../../science/climatology/method.js";
import { type DekadSums, IDENTITY_LENGTH, newAccumulators, noFindings } from "../../../science/climatology/totals.js";
import type { BuildInputs } from "../inputs.js";
import type { StoredSettings } from "../settings.js";

const MARK = "champclim part, format version ";
/** Version 1 has no centres, no matched resolution, no spacing of the model's levels, and no list of rejected latitudes. */
const PART_FORMAT_VERSION = 2;
const PREFIX_BYTES = 12;

export interface PartHeader {
  number: number;
  /** For every part of the build, a digest of the settings and of the inputs that it needs. */
  fingerprints: string[];
  /** The starts of its dekads. */
  dekadsMs: number[];
  settings: StoredSettings;
  inputs: BuildInputs;
  version: string;
  writtenMs: number;
}

export interface Part {
  path: string;
  header: PartHeader;
  records: Map<number, { position: number; length: number }>;
}

export class NotAPart extends ContentError {}

function appendRecord(path: string, timeMs: number, stream: Buffer): void {
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeDoubleLE(timeMs);
  prefix.writeUInt32LE(stream.length, 8);
  appendFileSync(path, Buffer.concat([prefix, stream]));
}

export function startPart(path: string, header: PartHeader): void {
  writeFileSync(path, `${MARK}${PART_FORMAT_VERSION}\n`);
  appendRecord(path, 0, deflateSync(JSON.stringify(header)));
}

export function appendDekad(path: string, { identities, used, accumulators, field, ...rest }: DekadSums): void {
  const arrays = [
    identities,
    ...accumulators.flatMap((accumulator) => accumulator.arrays),
    ...(field?.sums ?? []).flatMap((bins) => [...bins.values()]),
  ];
  const json = Buffer.from(
    JSON.stringify({
      ...rest,
      used: used.join(""),
      field: field && { ...field, sums: field.sums.map((bins) => [...bins.keys()]) },
      lengths: arrays.map(({ length }) => length),
    }),
  );
  const content = Buffer.concat([bytesOf(Uint32Array.of(json.length)), json, ...arrays.map(bytesOf)]);
  appendRecord(path, rest.startMs, deflateSync(content, { level: 1 }));
}

function withSource<T>(path: string, use: (source: ByteSource) => T): T {
  const source = fileSource(path);
  try {
    return use(source);
  } finally {
    source.close();
  }
}

function inflated(stream: Buffer): Buffer {
  try {
    return inflateSync(stream, { maxOutputLength: 2 ** 31 - 1 });
  } catch (error) {
    throw asDamage(error, "it is damaged. Delete it, and build that part again");
  }
}

/** Reads a part's header, and checks that all its dekads are there. It throws a `ContentError` that names no file. */
export function openPart(path: string): Part {
  return withSource(path, (source) => {
    const line = new RegExp(`^${MARK}(\\d+)\n`).exec(readBytes(source, 0, 64).toString("latin1"));
    if (!line) throw new NotAPart("it is not a part of a build. Give what champclim build --part wrote");
    checkFormatVersion(Number(line[1]), PART_FORMAT_VERSION);
    const records: [number, { position: number; length: number }][] = [];
    for (let position = line[0].length; position < source.size; ) {
      const prefix = readBytes(source, position, PREFIX_BYTES);
      const length = prefix.length === PREFIX_BYTES ? prefix.readUInt32LE(8) : 0;
      position += PREFIX_BYTES + length;
      if (position > source.size) throw cutShort(source.size, position);
      if (length === 0) throw damaged("a record is empty");
      records.push([prefix.readDoubleLE(), { position: position - length, length }]);
    }
    const first = records.shift()?.[1];
    if (!first) throw cutShort(source.size);
    // Version 1 has its dekads under another key.
    const { slicesMs, ...stored } = JSON.parse(inflated(readBytes(source, first.position, first.length)).toString());
    const header: PartHeader = { dekadsMs: slicesMs, ...stored };
    if (records.length < header.dekadsMs.length) throw cutShort(source.size);
    if (records.map(([timeMs]) => timeMs).join() !== header.dekadsMs.join())
      throw damaged("its dekads are not those of its header");
    return { path, header, records: new Map(records) };
  });
}

function recordOf({ path, records }: Part, startMs: number): Buffer {
  const record = records.get(startMs);
  if (!record) throw damaged("it lacks one of its dekads");
  return withSource(path, (source) => readBytes(source, record.position, record.length));
}

/** Whether every dekad passes its checksum. */
export function isSound(part: Part): boolean {
  try {
    for (const startMs of part.records.keys()) inflated(recordOf(part, startMs));
    return true;
  } catch (error) {
    onlyDamage(error);
    return false;
  }
}

export function copyDekads(from: Part, to: string): void {
  for (const startMs of from.records.keys()) appendRecord(to, startMs, recordOf(from, startMs));
}

type StoredDekad = Omit<DekadSums, "identities" | "used" | "accumulators" | "field"> & {
  used: string;
  field?: Omit<NonNullable<DekadSums["field"]>, "sums"> & { sums: number[][] };
  lengths: number[];
};

export function readDekad(part: Part, startMs: number, method: Method): DekadSums {
  try {
    const content = inflated(recordOf(part, startMs));
    let position = 4 + content.readUInt32LE();
    const { used, field, lengths, ...rest }: StoredDekad = JSON.parse(content.toString("utf8", 4, position));
    let index = 0;
    const next = (target: Float64Array = new Float64Array(lengths[index])): Float64Array => {
      if (target.length !== lengths[index++]) throw damaged("its sums do not fit its grids");
      position += content.copy(bytesOf(target), 0, position, position + target.byteLength);
      return target;
    };
    const identities = next();
    const accumulators = used.includes("1") ? newAccumulators(method, part.header.inputs.reference !== undefined) : [];
    for (const array of accumulators.flatMap(({ arrays }) => arrays)) next(array);
    // Those of version 1 are the profiles that were selected and not used, unless some of them had no reference.
    const rejectedDeg = [...used].flatMap((one, row) =>
      one === "0" && !rest.leftOut.external_qc_40 ? identities[row * IDENTITY_LENGTH + 1] : [],
    );
    return {
      ...{ ...noFindings(), rejectedDeg },
      ...rest,
      identities,
      used: Uint8Array.from(used, Number),
      accumulators,
      field: field && { ...field, sums: field.sums.map((bins) => new Map(bins.map((bin) => [bin, next()]))) },
    };
  } catch (error) {
    throw blame(part.path, error);
  }
}
