// Bounded reading of the structures of the HDF5 File Format Specification, with 8-byte addresses and lengths.
import { ContentError } from "../../../base/errors.js";
import { type ByteSource, cutShort, damaged, readBytes } from "../bytes.js";
import { MAX_HEADER_BYTES } from "../limits.js";
import { lookup3 } from "./checksums.js";

/** A valid feature that netCDF does not use by default, and that is left to the HDF5 library. */
export class RareFeature extends ContentError {}

/** What an address of all ones reads as. */
export const UNDEFINED = 2 ** 64;

export function broken(what: string): ContentError {
  return damaged(`HDF5: ${what} is not valid`);
}

/** Little-endian fields, one after another. */
export class Fields {
  constructor(
    readonly bytes: Buffer,
    readonly what: string,
    public position = 0,
  ) {}

  get left(): number {
    return this.bytes.length - this.position;
  }

  skip(length: number): this {
    if (length > this.left || length < 0) throw broken(this.what);
    this.position += length;
    return this;
  }

  uint(length: number): number {
    let value = 0;
    for (let at = this.skip(length).position, i = 1; i <= length; i++) value = value * 256 + this.bytes[at - i];
    return value;
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.position, this.skip(length).position);
  }

  part(length: number): Fields {
    return new Fields(this.take(length), this.what);
  }

  expect(signature: string): this {
    if (this.take(signature.length).toString("latin1") !== signature) throw broken(this.what);
    return this;
  }

  /** Checks that the last four bytes are the checksum of the rest, and gives the rest. */
  verified(): Fields {
    const end = this.bytes.length - 4;
    if (end < this.position || lookup3(this.bytes.subarray(0, end)) !== this.bytes.readUInt32LE(end)) {
      throw damaged(`HDF5: ${this.what} fails its checksum`);
    }
    return new Fields(this.bytes.subarray(0, end), this.what, this.position);
  }
}

/** Reads structures within an allowance, which also ends any that point at each other in a circle. */
export class Blocks {
  constructor(
    readonly source: ByteSource,
    private allowance = MAX_HEADER_BYTES,
  ) {}

  charge(bytes: number): void {
    this.allowance -= bytes;
    if (this.allowance < 0) throw damaged(`its HDF5 metadata claims more than ${MAX_HEADER_BYTES / 2 ** 20} MB`);
  }

  at(address: number, length: number, what: string): Fields {
    if (!(address + length <= this.source.size)) throw broken(`the place of ${what}`);
    this.charge(Math.max(length, 256));
    return new Fields(readBytes(this.source, address, length), what);
  }

  /** The address of the root group. A file shorter than its superblock says is refused. */
  root(): number {
    const { size } = this.source;
    const head = new Fields(readBytes(this.source, 0, 128), "the superblock");
    if (size < 100) throw cutShort(size);
    const version = head.expect("\x89HDF\r\n\x1a\n").uint(1);
    if (version > 3) throw new RareFeature("a later superblock");
    head.skip(version < 2 ? 4 : 0);
    if (head.uint(1) !== 8 || head.uint(1) !== 8) throw new RareFeature("short addresses");
    const fields =
      version < 2 ? head.skip(9 + 4 * version) : new Fields(head.bytes.subarray(0, 48), head.what, 12).verified();
    if (fields.uint(8) !== 0) throw new RareFeature("a base address");
    if (version === 3 && head.bytes[11] !== 0) throw new RareFeature("a file that is open for writing");
    const needed = fields.skip(8).uint(8);
    if (needed > size) throw cutShort(size, needed);
    return fields.skip(version < 2 ? 16 : 0).uint(8);
  }
}

/** How many bytes the format gives to a number that can be as large as `limit`. */
export function widthFor(limit: number): number {
  return Math.floor(Math.log2(Math.max(1, limit)) / 8) + 1;
}
