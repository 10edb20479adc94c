import { basename } from "node:path";
import { blame, causeOf, isDamage } from "../../base/errors.js";
import type { Profile } from "../../science/profiles/profile.js";
import { isArchive, membersOf } from "../containers/archives/archive.js";
import { Expansion } from "../containers/archives/expansion.js";
import { type ByteSource, fileSource } from "../containers/bytes.js";
import { inWorkspace } from "../containers/workspace.js";
import { NotProfiles, openProfiles } from "./recognise.js";

export interface InputFile {
  path: string;
  /** The user named it, rather than a folder that holds it, so it is never taken for a stray. */
  named: boolean;
  /** It is the folder of a Zarr store. */
  isStore?: boolean;
  /** Asks for each profile's `extras`, `bending` and `diagnostics` too, which cost time to read. */
  everything?: boolean;
  /** Promises that no array of a profile is kept once it has been converted, so their memory can be used again. */
  fleeting?: boolean;
}

export interface SkippedFile {
  file: string;
  cause: string;
}

/** What became of some files, counting each member of an archive as one. */
export interface Reading<T> {
  items: T[];
  filesRead: number;
  /** For each format met, as "name, container": the variables of its first file. */
  formats: Record<string, string[]>;
  unreadable: SkippedFile[];
  passedOver: string[];
}

export function emptyReading<T>(): Reading<T> {
  return { items: [], filesRead: 0, formats: {}, unreadable: [], passedOver: [] };
}

export function addReading<T>(total: Reading<T>, part: Reading<T>): void {
  for (const item of part.items) total.items.push(item);
  for (const skipped of part.unreadable) total.unreadable.push(skipped);
  for (const stray of part.passedOver) total.passedOver.push(stray);
  total.filesRead += part.filesRead;
  total.formats = { ...part.formats, ...total.formats };
}

/** A file counts whole or not at all. Only damage skips it: any other failure would not come again, and stops the job. */
async function orSkipped<T>({ path, named }: InputFile, read: () => Promise<Reading<T>>): Promise<Reading<T>> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof NotProfiles && !named) return { ...emptyReading<T>(), passedOver: [path] };
    if (!isDamage(error)) throw blame(path, error);
    return { ...emptyReading<T>(), unreadable: [{ file: path, cause: causeOf(error) }] };
  }
}

/** What one plain file gave. */
export interface PlainReading<T> {
  items: T[];
  /** As "name, container". */
  format: string;
  variables: string[];
}

/** It throws `NotProfiles` for a file that is none of its business. The source is valid until it returns. */
export type PlainReader<T> = (source: ByteSource, file: InputFile) => Promise<PlainReading<T>>;

async function readWithin<T>(
  source: ByteSource,
  input: InputFile,
  read: PlainReader<T>,
  expansion: Expansion,
): Promise<Reading<T>> {
  if (!isArchive(source)) {
    const { items, format, variables } = await read(source, input);
    return { items, filesRead: 1, formats: { [format]: variables }, unreadable: [], passedOver: [] };
  }
  const reading = emptyReading<T>();
  const inner = expansion.deeper();
  for await (const { name, source: content } of membersOf(source, inner)) {
    const member = name === undefined ? input : { ...input, path: `${input.path}/${name}`, named: false };
    addReading(reading, await orSkipped(member, () => readWithin(content, member, read, inner)));
    inner.check();
  }
  return reading;
}

/**
 * Gives `read` the file, or each plain file within it if it is an archive. A member's path is the archive's, a slash
 * and its own. What is damaged is listed, and a damaged archive gives nothing.
 */
export function readEachFile<T>(input: InputFile, read: PlainReader<T>): Promise<Reading<T>> {
  return orSkipped(input, async () => {
    if (input.isStore) throw new NotProfiles("it is a Zarr store, which holds no profiles");
    const source = fileSource(input.path);
    try {
      return await readWithin(source, input, read, new Expansion(source.size));
    } finally {
      source.close();
    }
  });
}

/** The profiles of one plain file. For a `PlainReader` that knows further formats to fall back on. */
export async function readPlainProfiles<T>(
  source: ByteSource,
  { path, everything }: InputFile,
  convert: (profile: Profile) => T,
): Promise<PlainReading<T>> {
  const file = await openProfiles(source, basename(path), everything);
  try {
    const items: T[] = [];
    const { profiles } = file;
    // Awaiting each of a million profiles would cost more than reading them.
    if (Symbol.iterator in profiles) for (const profile of profiles) items.push(convert(profile));
    else for await (const profile of profiles) items.push(convert(profile));
    return { items, format: `${file.format}, ${file.container}`, variables: file.variables };
  } finally {
    file.close();
  }
}

/** Reads every profile of a file or archive, keeping only what `convert` makes of each. */
export function readProfileFile<T>(input: InputFile, convert: (profile: Profile) => T): Promise<Reading<T>> {
  const read: PlainReader<T> = (source, file) => readPlainProfiles(source, file, convert);
  return readEachFile(input, input.fleeting ? (source, file) => inWorkspace(() => read(source, file)) : read);
}
