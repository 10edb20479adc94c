import { closeSync, openSync, writeFileSync } from "node:fs";
import {
  AsyncByteQueue,
  Bool,
  type Data,
  type DataType,
  Field,
  Float32,
  Float64,
  Int32,
  List,
  makeData,
  RecordBatch,
  RecordBatchFileWriter,
  Schema,
  Struct,
  TimestampMillisecond,
  Utf8,
  vectorFromArray,
} from "apache-arrow";
import type { Profile } from "../../../science/profiles/profile.js";
import {
  DROPPED_COLUMN,
  joined,
  LEVEL_COLUMNS,
  levelColumnsOf,
  ORIGIN_KEY,
  rayColumnName,
  TABLE_FORMAT_VERSION,
  TABLE_VERSION_KEY,
  type TableContent,
} from "./table.js";

interface Column {
  field: Field;
  dataOf(profiles: Profile[]): Data;
}

function scalars(name: string, type: DataType, get: (profile: Profile) => unknown): Column {
  const orNull = (value: unknown): unknown => (value === undefined || Number.isNaN(value) ? null : value);
  return {
    field: new Field(name, type, true),
    dataOf: (profiles) =>
      vectorFromArray(
        profiles.map((profile) => orNull(get(profile))),
        type,
      ).data[0],
  };
}

/** A profile that lacks the column has an empty list. */
function lists<Values extends Float32Array | Float64Array>(
  name: string,
  Type: new (length: number) => Values,
  get: (profile: Profile) => Values | undefined,
): Column {
  const item = new Type(0) instanceof Float32Array ? new Float32() : new Float64();
  const type = new List(new Field("item", item, true));
  return {
    field: new Field(name, type, true),
    dataOf(profiles: Profile[]): Data {
      const parts = profiles.map(get);
      const lengths = parts.map((part) => part?.length ?? 0);
      // Each column gets its own offsets: the library corrupts columns that share a buffer.
      const valueOffsets = new Int32Array(parts.length + 1);
      for (const [row, length] of lengths.entries()) valueOffsets[row + 1] = valueOffsets[row] + length;
      const child = makeData({ type: item, data: joined(Type, lengths, parts) });
      return makeData({ type, length: parts.length, valueOffsets, child });
    },
  };
}

function columnsOf({ extras, rays, diagnostics, origin }: TableContent): Column[] {
  const geometry = [
    scalars("curvature_radius_m", new Float64(), ({ bending }) => bending?.curvatureRadiusM),
    scalars("undulation_m", new Float64(), ({ bending }) => bending?.undulationM),
  ];
  return [
    scalars("profile", new Utf8(), ({ id }) => id),
    scalars("time", new TimestampMillisecond("UTC"), ({ timeMs }) => Math.round(timeMs)),
    scalars("latitude", new Float64(), ({ latitudeDeg }) => latitudeDeg),
    scalars("longitude", new Float64(), ({ longitudeDeg }) => longitudeDeg),
    scalars("quality_flag", new Int32(), ({ qualityFlag }) => qualityFlag),
    scalars("receiver", new Utf8(), ({ receiver }) => receiver),
    scalars("transmitter", new Utf8(), ({ transmitter }) => transmitter),
    scalars("processing", new Utf8(), ({ processing }) => processing),
    scalars("simulated", new Bool(), ({ simulated }) => simulated),
    scalars("direction", new Utf8(), ({ direction }) => direction ?? ""),
    scalars("centre", new Utf8(), ({ centre }) => centre ?? ""),
    scalars("half", new Utf8(), ({ half }) => half ?? ""),
    ...[...LEVEL_COLUMNS, ...extras].map((name, i) =>
      lists(name, Float32Array, (profile) => levelColumnsOf(profile, extras)[i]),
    ),
    ...(rays.length > 0 ? geometry : []),
    ...rays.map((column) => lists(rayColumnName(column), Float64Array, ({ bending }) => bending?.[column.member])),
    ...(origin ? [scalars(DROPPED_COLUMN, new Int32(), ({ impossibleValues }) => impossibleValues)] : []),
    ...diagnostics.map((name) => scalars(name, new Float64(), (profile) => profile.diagnostics?.[name])),
  ];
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

export async function writeArrow(path: string, content: TableContent): Promise<void> {
  const columns = columnsOf(content);
  const fields = columns.map(({ field }) => field);
  const schema = new Schema(fields, new Map([[TABLE_VERSION_KEY, String(TABLE_FORMAT_VERSION)]]));
  for (const [name, count] of Object.entries(content.losses ?? {})) schema.metadata.set(name, String(count));
  if (content.origin) {
    const { filesRead, unreadable, passedOver } = content.origin;
    schema.metadata.set(ORIGIN_KEY, JSON.stringify({ filesRead, unreadable, passedOver }));
  }
  const descriptor = openSync(path, "w");
  try {
    const writer = new RecordBatchFileWriter().reset(new FileSink(descriptor), schema);
    for (const profiles of content.batches()) {
      const children = columns.map((column) => column.dataOf(profiles));
      writer.write(new RecordBatch(schema, makeData({ type: new Struct(fields), length: profiles.length, children })));
    }
    writer.finish();
  } finally {
    closeSync(descriptor);
  }
}
