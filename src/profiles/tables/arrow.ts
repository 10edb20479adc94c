import { closeSync, openSync, writeFileSync } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import {
  AsyncByteQueue,
  Bool,
  type Data,
  DataType,
  Field,
  Float32,
  Float64,
  Int32,
  List,
  makeData,
  Precision,
  RecordBatch,
  RecordBatchFileWriter,
  RecordBatchReader,
  Schema,
  Struct,
  TimestampMillisecond,
  Utf8,
  type Vector,
  vectorFromArray,
} from "apache-arrow";
import { type ByteSource, cutShort, damaged, readBytes } from "../../containers/bytes.js";
import { checkFormatVersion } from "../../containers/definition-file.js";
import { ContentError, causeOf } from "../../errors.js";
import { cleanProfile, type Profile } from "../profile.js";
import { joinedColumn, LEVEL_COLUMNS, REQUIRED_COLUMNS, TABLE_FORMAT_VERSION, TABLE_VERSION_KEY } from "./table.js";

const ROWS_PER_BATCH = 512;

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

const PROFILE_COLUMNS: [string, DataType, (profile: Profile) => unknown][] = [
  ["profile", new Utf8(), ({ id }) => id],
  ["time", new TimestampMillisecond("UTC"), ({ timeMs }) => orNull(timeMs)],
  ["latitude", new Float64(), ({ latitudeDeg }) => orNull(latitudeDeg)],
  ["longitude", new Float64(), ({ longitudeDeg }) => orNull(longitudeDeg)],
  ["quality_flag", new Int32(), ({ qualityFlag }) => qualityFlag],
  ["receiver", new Utf8(), ({ receiver }) => receiver],
  ["transmitter", new Utf8(), ({ transmitter }) => transmitter],
  ["processing", new Utf8(), ({ processing }) => processing],
  ["simulated", new Bool(), ({ simulated }) => simulated],
];
const LEVELS = new List(new Field("item", new Float32(), true));
const SCHEMA = new Schema(
  [
    ...PROFILE_COLUMNS.map(([name, type]) => new Field(name, type, true)),
    ...LEVEL_COLUMNS.map((name) => new Field(name, LEVELS, true)),
  ],
  new Map([[TABLE_VERSION_KEY, String(TABLE_FORMAT_VERSION)]]),
);

export const ARROW_COLUMNS: string[] = SCHEMA.fields.map(({ name }) => name);

function toBatch(profiles: Profile[]): RecordBatch {
  const { length } = profiles;
  const offsets = new Int32Array(length + 1);
  for (const [row, { altitudeM }] of profiles.entries()) offsets[row + 1] = offsets[row] + altitudeM.length;
  const children: Data[] = [
    ...PROFILE_COLUMNS.map(([, type, get]) => vectorFromArray(profiles.map(get), type).data[0]),
    ...LEVEL_COLUMNS.map((_, index) => {
      const child = makeData({ type: new Float32(), data: joinedColumn(profiles, index) });
      // Each column gets its own offsets: the library corrupts columns that share a buffer.
      return makeData({ type: LEVELS, length, valueOffsets: offsets.slice(), child });
    }),
  ];
  return new RecordBatch(SCHEMA, makeData({ type: new Struct(SCHEMA.fields), length, children }));
}

/** Passes bytes straight to a file, where the library's own queue would hold the whole table. */
class FileSink extends AsyncByteQueue {
  constructor(private readonly descriptor: number) {
    super();
  }

  override write(bytes: Uint8Array): void {
    writeFileSync(this.descriptor, bytes);
  }
}

export async function writeArrow(path: string, batches: AsyncIterable<Profile[]>): Promise<void> {
  const descriptor = openSync(path, "w");
  try {
    const writer = new RecordBatchFileWriter().reset(new FileSink(descriptor), SCHEMA);
    for await (const profiles of batches) {
      for (let first = 0; first < profiles.length; first += ROWS_PER_BATCH) {
        writer.write(toBatch(profiles.slice(first, first + ROWS_PER_BATCH)));
      }
    }
    writer.finish();
  } finally {
    closeSync(descriptor);
  }
}

function levelValues(list: Vector | null): ArrayLike<number> {
  if (!list) return [];
  const plain = list.nullCount === 0 && DataType.isFloat(list.type) && list.type.precision !== Precision.HALF;
  return plain ? list.toArray().slice() : Array.from(list, (value) => Number(value ?? Number.NaN));
}

function* profilesOf(batch: RecordBatch): Generator<Profile> {
  const columns = new Map(batch.schema.fields.map(({ name }) => [name, batch.getChild(name)]));
  for (let row = 0; row < batch.numRows; row++) {
    const text = (name: string): string => String(columns.get(name)?.get(row) ?? "");
    const number = (name: string): number => Number(columns.get(name)?.get(row) ?? Number.NaN);
    const [altitudeM, ...values] = LEVEL_COLUMNS.map((name) => levelValues(columns.get(name)?.get(row) ?? null));
    if (values.some(({ length }) => length > 0 && length !== altitudeM.length)) {
      throw new ContentError(`the lists of profile ${text("profile")} differ in length`);
    }
    const occultation = {
      id: text("profile"),
      timeMs: Math.round(number("time")),
      latitudeDeg: number("latitude"),
      longitudeDeg: number("longitude"),
      qualityFlag: number("quality_flag") || 0,
      receiver: text("receiver"),
      transmitter: text("transmitter"),
      processing: text("processing"),
      simulated: number("simulated") === 1,
    };
    yield cleanProfile(
      occultation,
      altitudeM,
      values.map((column) => (column.length > 0 ? column : undefined)),
    );
  }
}

function checkSchema({ fields, metadata }: Schema): void {
  checkFormatVersion(Number(metadata.get(TABLE_VERSION_KEY) ?? 1), TABLE_FORMAT_VERSION);
  const typeOf = (name: string): DataType | undefined => fields.find((field) => field.name === name)?.type;
  const absent = REQUIRED_COLUMNS.filter((name) => !typeOf(name));
  if (absent.length > 0) throw new ContentError(`it is not a profile table: it has no column ${absent.join(", ")}`);
  if (!DataType.isTimestamp(typeOf("time"))) throw new ContentError("its time column must hold timestamps");
  const flat = LEVEL_COLUMNS.find((name) => typeOf(name) && !typeOf(name)?.children?.length);
  if (flat) throw new ContentError(`its column ${flat} must hold a list for each profile`);
}

/** As much of a file handle as the library needs to read a batch at a time. */
function handleOf(source: ByteSource): FileHandle {
  const read = async (buffer: Uint8Array, offset: number, length: number, position: number): Promise<object> => {
    source.readInto(buffer.subarray(offset, offset + length), position);
    return { buffer, bytesRead: length };
  };
  return { fd: -1, stat: async () => ({ size: source.size }), read, close: async () => {} } as unknown as FileHandle;
}

export async function* readArrow(source: ByteSource): AsyncGenerator<Profile> {
  if (source.size < 24 || readBytes(source, source.size - 6, 6).toString() !== "ARROW1") throw cutShort(source.size);
  try {
    const reader = await (await RecordBatchReader.from(handleOf(source))).open();
    checkSchema(reader.schema);
    for (let index = 0; index < reader.numRecordBatches; index++) {
      const batch = reader.isFile() && (await reader.readRecordBatch(index));
      if (!batch) throw damaged(`Arrow batch ${index} is not where the index puts it`);
      yield* profilesOf(batch);
    }
  } catch (error) {
    if (error instanceof ContentError) throw error;
    if (/codec/i.test(causeOf(error))) throw new ContentError("its batches are compressed. Save it uncompressed");
    throw damaged(`Arrow: ${causeOf(error)}`);
  }
}
