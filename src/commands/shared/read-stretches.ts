// A large Arrow table is read by several threads, each a stretch of it.
import { blame } from "../../base/errors.js";
import { fileSource } from "../../io/containers/bytes.js";
import { signatureOf } from "../../io/containers/signature.js";
import type { InputFile } from "../../io/profiles/read-files.js";
import type { SizedFile } from "./inputs.js";
import type { Batch } from "./read-batch.js";

const STRETCH_BYTES = 32 * 2 ** 20;

type Read<T> = (files: InputFile[]) => Promise<Batch<T>>;

function isArrow(path: string): boolean {
  try {
    const source = fileSource(path);
    try {
      return signatureOf(source) === "arrow";
    } finally {
      source.close();
    }
  } catch (error) {
    throw blame(path, error);
  }
}

/** For a `read` that hands on each file's `stretch`, and keeps little of what it reads. */
export function inStretches<T>(read: Read<T>, stretchBytes = STRETCH_BYTES): (files: SizedFile[]) => Promise<Batch<T>> {
  return async (files) => {
    const [file] = files;
    const count = Math.floor(file.bytes / stretchBytes);
    if (files.length > 1 || count < 2 || file.isStore || !isArrow(file.path)) return read(files);
    const edge = (i: number): number => (i < count ? i * stretchBytes : Number.POSITIVE_INFINITY);
    const parts = await Promise.all(
      Array.from({ length: count }, (_, i) => read([{ ...file, stretch: { start: edge(i), end: edge(i + 1) } }])),
    );
    // A file counts whole or not at all. Each stretch that was read tells the same of it.
    const damaged = parts.find(({ reading }) => Object.keys(reading.formats).length === 0);
    return (
      damaged ?? { reading: { ...parts[0].reading, items: parts.flatMap(({ reading }) => reading.items) }, rest: [] }
    );
  };
}
