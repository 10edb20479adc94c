import { basename } from "node:path";
import { blame, ContentError, causeOf, isDamage } from "../../base/errors.js";
import type { Profile } from "../../science/profiles/profile.js";
import { isArchive, membersOf } from "../containers/archives/archive.js";
import { Expansion } from "../containers/archives/expansion.js";
import { type ByteSource, fileSource, memorySource, readBytes } from "../containers/bytes.js";
import { inWorkspace } from "../containers/workspace.js";
import { companionOf, descriptionBeside, findBeside } from "./companions.js";
import type { UnreadPart } from "./format.js";
import { NotProfiles, openProfiles, type ProfileRequest } from "./recognise.js";
import type { Origin } from "./tables/table.js";

export interface InputFile extends ProfileRequest {
  path: string;
  /** The user named it, rather than a folder that holds it, so it is never taken for a stray. */
  named: boolean;
  /** It is the folder of a Zarr store. */
  isStore?: boolean;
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
  unread?: UnreadPart[];
  origin?: Origin;
}

/** It throws `NotProfiles` for a file that is none of its business. The source is valid until it returns. */
export type PlainReader<T> = (source: ByteSource, file: InputFile) => Promise<PlainReading<T>>;

const LONE_DESCRIPTION = "it describes a GFZ occultation whose .dat file is not beside it. Add that file";

/** Reads one input file, and all that is packed in it. */
class Unpacker<T> {
  /** Members of an archive that wait for their companion, by the path that they share with it. */
  private readonly data = new Map<string, { file: InputFile; bytes: Uint8Array }>();
  private readonly descriptions = new Map<string, { file: InputFile; bytes: Uint8Array }>();

  constructor(
    private readonly input: InputFile,
    private readonly read: PlainReader<T>,
  ) {}

  private async readPlain(source: ByteSource, file: InputFile): Promise<Reading<T>> {
    const { items, format, variables, unread = [], origin } = await this.read(source, file);
    const unreadable = unread.map(({ part, cause }) => ({ file: `${file.path}, ${part}`, cause }));
    return { items, filesRead: 1, formats: { [format]: variables }, unreadable, passedOver: [], ...origin };
  }

  /** Reads the data that wait under a path, with whatever describes them. */
  private readPair(stem: string): Promise<Reading<T>> {
    const [data, description] = [this.data.get(stem), this.descriptions.get(stem)];
    this.data.delete(stem);
    this.descriptions.delete(stem);
    return orSkipped((data ?? description)?.file ?? this.input, async () => {
      if (!data) throw new ContentError(LONE_DESCRIPTION);
      return this.readPlain(memorySource(data.bytes), { ...data.file, description: description?.bytes });
    });
  }

  private async readMember(source: ByteSource, file: InputFile): Promise<Reading<T>> {
    const companion = companionOf(source, file.path);
    if (!companion) return this.readPlain(source, file);
    const { role, stem } = companion;
    if (file === this.input) {
      if (role === "data") return this.readPlain(source, { ...file, description: descriptionBeside(stem) });
      if (!findBeside(stem, "dat")) throw new ContentError(LONE_DESCRIPTION);
      return emptyReading();
    }
    this[role === "data" ? "data" : "descriptions"].set(stem, { file, bytes: readBytes(source, 0, source.size) });
    return this.data.has(stem) && this.descriptions.has(stem) ? this.readPair(stem) : emptyReading();
  }

  private async readWithin(source: ByteSource, file: InputFile, expansion: Expansion): Promise<Reading<T>> {
    if (!isArchive(source)) return this.readMember(source, file);
    const reading = emptyReading<T>();
    const inner = expansion.deeper();
    for await (const { name, source: content } of membersOf(source, inner)) {
      const member = name === undefined ? file : { ...file, path: `${file.path}/${name}`, named: false };
      addReading(reading, await orSkipped(member, () => this.readWithin(content, member, inner)));
      inner.check();
    }
    return reading;
  }

  async readAll(source: ByteSource): Promise<Reading<T>> {
    const reading = await this.readWithin(source, this.input, new Expansion(source.size));
    for (const stem of [...this.data.keys(), ...this.descriptions.keys()])
      addReading(reading, await this.readPair(stem));
    return reading;
  }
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
      return await new Unpacker(input, read).readAll(source);
    } finally {
      source.close();
    }
  });
}

/** The profiles of one plain file. For a `PlainReader` that knows further formats to fall back on. */
export async function readPlainProfiles<T>(
  source: ByteSource,
  input: InputFile,
  convert: (profile: Profile) => T,
): Promise<PlainReading<T>> {
  const file = await openProfiles(source, basename(input.path), input);
  try {
    const items: T[] = [];
    const { profiles } = file;
    // Awaiting each of a million profiles would cost more than reading them.
    if (Symbol.iterator in profiles) for (const profile of profiles) items.push(convert(profile));
    else for await (const profile of profiles) items.push(convert(profile));
    const { format, container, variables, unread, origin } = file;
    return { items, format: `${format}, ${container}`, variables, unread, origin };
  } finally {
    file.close();
  }
}

/** Reads every profile of a file or archive, keeping only what `convert` makes of each. */
export function readProfileFile<T>(input: InputFile, convert: (profile: Profile) => T): Promise<Reading<T>> {
  const read: PlainReader<T> = (source, file) => readPlainProfiles(source, file, convert);
  return readEachFile(input, input.fleeting ? (source, file) => inWorkspace(() => read(source, file)) : read);
}
