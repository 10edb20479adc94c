import { basename } from "node:path";
import { membersOf } from "../containers/archive.js";
import { type ByteSource, fileSource } from "../containers/bytes.js";
import { signatureOf } from "../containers/signature.js";
import { causeOf } from "../errors.js";
import type { Profile } from "./profile.js";
import { NotProfiles, openProfiles } from "./recognise.js";

export interface InputFile {
  path: string;
  /** The user named it, rather than a folder that holds it, so it is never taken for a stray. */
  named: boolean;
  /** It is the folder of a Zarr store. */
  isStore?: boolean;
  /** Asks for each profile's `extras`, `bending` and `diagnostics` too, which cost time to read. */
  everything?: boolean;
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

/** A file counts whole or not at all. */
async function orSkipped<T>({ path, named }: InputFile, read: () => Promise<Reading<T>>): Promise<Reading<T>> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof NotProfiles && !named) return { ...emptyReading<T>(), passedOver: [path] };
    return { ...emptyReading<T>(), unreadable: [{ file: path, cause: causeOf(error) }] };
  }
}

async function readPlain<T>(source: ByteSource, path: string, convert: (profile: Profile) => T): Promise<Reading<T>> {
  const file = await openProfiles(source, basename(path));
  try {
    const items: T[] = [];
    for await (const profile of file.profiles) items.push(convert(profile));
    return {
      ...emptyReading<T>(),
      items,
      filesRead: 1,
      formats: { [`${file.format}, ${file.container}`]: file.variables },
    };
  } finally {
    file.close();
  }
}

async function readArchive<T>(
  source: ByteSource,
  input: InputFile,
  convert: (profile: Profile) => T,
): Promise<Reading<T>> {
  const reading = emptyReading<T>();
  for await (const { name, source: content } of membersOf(source)) {
    const member = name === undefined ? input : { path: `${input.path}/${name.replace(/^\.\//, "")}`, named: false };
    // Tar on macOS adds a "._" companion to each file.
    if (basename(member.path).startsWith("._")) continue;
    addReading(reading, await orSkipped(member, () => readPlain(content, member.path, convert)));
  }
  return reading;
}

/** Reads every profile of a file or archive, keeping only what `convert` makes of each. It does not throw. */
export function readProfileFile<T>(input: InputFile, convert: (profile: Profile) => T): Promise<Reading<T>> {
  return orSkipped(input, async () => {
    if (input.isStore) throw new NotProfiles("it is a Zarr store, which holds no profiles");
    const source = fileSource(input.path);
    try {
      const packed = ["gzip", "tar"].includes(signatureOf(source));
      return await (packed ? readArchive(source, input, convert) : readPlain(source, input.path, convert));
    } finally {
      source.close();
    }
  });
}
