import { asDamage, ContentError } from "../../../base/errors.js";
import { checkFormatVersion } from "../../../base/format-version.js";
import type { Profile } from "../../../science/profiles/profile.js";
import { ArrowFile } from "../../containers/arrow/file.js";
import type { ByteSource, Stretch } from "../../containers/bytes.js";
import { profilesOfRows, requireColumns } from "./arrow-rows.js";
import {
  DROPPED_COLUMN,
  isDiagnosticName,
  ORIGIN_KEY,
  type Origin,
  TABLE_FORMAT_VERSION,
  TABLE_VERSION_KEY,
} from "./table.js";

function* profilesOf(file: ArrowFile, everything: boolean, stretch?: Stretch): Generator<Profile> {
  const diagnostics = file.fields
    .filter(({ name, kind, dictionary }) => kind === "float" && !dictionary && isDiagnosticName(name))
    .map(({ name }) => name);
  for (const batch of file.batches(stretch)) {
    const dropped = file.metadata.has(ORIGIN_KEY) ? batch.numbers(DROPPED_COLUMN) : undefined;
    yield* profilesOfRows(batch, { everything, diagnostics, dropped });
  }
}

function originOf({ metadata }: ArrowFile): Origin | undefined {
  if (!metadata.has(ORIGIN_KEY)) return undefined;
  try {
    const { filesRead, unreadable, passedOver }: Origin = JSON.parse(metadata.get(ORIGIN_KEY) as string);
    if (!Number.isSafeInteger(filesRead)) throw new RangeError("no count");
    const named = unreadable.map(({ file, cause }) => ({ file: String(file), cause: String(cause) }));
    return { filesRead, unreadable: named, passedOver: passedOver.map(String) };
  } catch (error) {
    throw asDamage(error, "its record of the files that it was made from is damaged");
  }
}

/** Opens a profile table. Its batches are read one at a time, and of each only the columns that are wanted. */
export function openArrowTable(
  source: ByteSource,
  everything: boolean,
  stretch?: Stretch,
): { columns: string[]; profiles: Iterable<Profile>; origin?: Origin; metadata: ReadonlyMap<string, string> } {
  const file = new ArrowFile(source);
  checkFormatVersion(Number(file.metadata.get(TABLE_VERSION_KEY) ?? 1), TABLE_FORMAT_VERSION);
  const columns = file.fields.map(({ name }) => name);
  requireColumns(columns);
  if (file.fields[columns.indexOf("time")].kind !== "timestamp") {
    throw new ContentError("its time column must hold timestamps");
  }
  return { columns, profiles: profilesOf(file, everything, stretch), origin: originOf(file), metadata: file.metadata };
}
