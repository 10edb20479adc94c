// Files in which numbers wait for a later step of the same job. One thread writes a file, and then any may read it.
import { appendFileSync, closeSync, openSync } from "node:fs";
import { blame } from "../base/errors.js";
import { type ByteSource, fileSource } from "./containers/bytes.js";
import { bytesOf } from "./containers/dataset.js";

const MOST_OPEN_FILES = 32;

export interface Scratch {
  path: string;
  /** The folder to name if it cannot be written. */
  out: string;
}

export interface ScratchPlace {
  path: string;
  position: number;
}

function appendAll(path: string, parts: ArrayBufferView[]): void {
  const descriptor = openSync(path, "a");
  try {
    for (const part of parts) appendFileSync(descriptor, bytesOf(part));
  } finally {
    closeSync(descriptor);
  }
}

/** The file is made when it is first written to. */
export class ScratchWriter {
  /** Where the next bytes will lie. */
  position = 0;

  constructor(private readonly file: Scratch) {}

  append(...parts: ArrayBufferView[]): ScratchPlace {
    const { position, file } = this;
    for (const { byteLength } of parts) this.position += byteLength;
    try {
      if (this.position > position) appendAll(file.path, parts);
    } catch (error) {
      throw blame(file.out, error, "output");
    }
    return { path: file.path, position };
  }
}

export class ScratchReader {
  private readonly sources = new Map<string, ByteSource>();

  /** Fills `target` from `offset` bytes after a place. */
  read<Values extends ArrayBufferView>({ path, position }: ScratchPlace, offset: number, target: Values): Values {
    (this.sources.get(path) ?? this.open(path)).readInto(bytesOf(target), position + offset);
    return target;
  }

  private open(path: string): ByteSource {
    if (this.sources.size === MOST_OPEN_FILES) this.close();
    const source = fileSource(path);
    this.sources.set(path, source);
    return source;
  }

  /** A later read opens its file again. */
  close(): void {
    for (const source of this.sources.values()) source.close();
    this.sources.clear();
  }
}
