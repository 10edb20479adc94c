// Where a member of an archive is kept while it is read.
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { type ByteSource, fileSource, memorySource } from "../bytes.js";
import type { Blocks } from "../inflate/stream.js";
import { cannotUnpack, removeFolder, temporaryFolder } from "../temporary.js";

export const MAX_BYTES_IN_MEMORY = 32 * 2 ** 20;

export interface Member {
  /** Its name in the archive. The content of a plain gzip file has none. */
  name?: string;
  source: ByteSource;
}

/**
 * The whole of a stream: in memory, or if it is large in a temporary file that goes when the source is closed.
 * `onBlock` may stop it by throwing.
 */
export async function hold(blocks: Blocks, onBlock?: (block: Buffer) => void): Promise<ByteSource> {
  const parts: Buffer[] = [];
  let size = 0;
  let folder: string | undefined;
  const clear = (): void => {
    if (folder) removeFolder(folder);
  };
  const writeOut = (): void => {
    folder ??= temporaryFolder();
    try {
      for (const part of parts.splice(0)) appendFileSync(join(folder, "member"), part);
    } catch (error) {
      throw cannotUnpack(error);
    }
  };
  try {
    for await (const block of blocks) {
      onBlock?.(block);
      parts.push(Buffer.from(block));
      size += block.length;
      if (size > MAX_BYTES_IN_MEMORY) writeOut();
    }
    if (!folder) return memorySource(parts.length === 1 ? parts[0] : Buffer.concat(parts));
    const file = fileSource(join(folder, "member"));
    const close = (): void => {
      file.close();
      clear();
    };
    return { ...file, close };
  } catch (error) {
    clear();
    throw error;
  }
}
