import { type ByteSource, damaged } from "../bytes.js";
import type { Span } from "./field.js";

const SLACK_BYTES = 8;

/** Reads unsigned numbers of up to 32 bits, most significant bit first. */
export class Bits {
  position = 0;
  readonly end: number;
  private readonly view: DataView;

  constructor(source: ByteSource, { start, length }: Span) {
    const bytes = Buffer.allocUnsafe(length + SLACK_BYTES).fill(0, length);
    source.readInto(bytes.subarray(0, length), start);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.end = 8 * length;
  }

  private need(bits: number): void {
    if (this.position + bits > this.end) throw damaged("a GRIB field has fewer values than it declares");
  }

  read(width: number): number {
    if (width === 0) return 0;
    if (width > 32) throw damaged(`a GRIB field has numbers of ${width} bits`);
    if (width > 24) return this.read(width - 16) * 2 ** 16 + this.read(16);
    this.need(width);
    const word = this.view.getInt32(this.position >>> 3) << (this.position & 7);
    this.position += width;
    return word >>> (32 - width);
  }

  /** Reads `count` numbers into `target` from `at` on. */
  readInto(target: Uint32Array, at: number, count: number, width: number): void {
    if (width === 0 || width > 24) {
      for (let i = 0; i < count; i++) target[at + i] = this.read(width);
      return;
    }
    this.need(count * width);
    const { view } = this;
    let { position } = this;
    for (let i = 0; i < count; i++, position += width) {
      target[at + i] = (view.getInt32(position >>> 3) << (position & 7)) >>> (32 - width);
    }
    this.position = position;
  }

  /** The number of zeros before the next one. */
  readUnary(): number {
    for (let zeros = 0; ; zeros += 24) {
      this.need(1);
      const leading = Math.clz32(this.view.getInt32(this.position >>> 3) << (this.position & 7));
      if (leading < 24) {
        this.position += leading + 1;
        return zeros + leading;
      }
      this.position += 24;
    }
  }

  /** Reads a block that the Rice code has split: the high part of each number in unary, then all their low bits. */
  readSplit(target: Uint32Array, at: number, count: number, lowBits: number): void {
    for (let i = 0; i < count; i++) target[at + i] = this.readUnary();
    if (lowBits > 0) for (let i = 0; i < count; i++) target[at + i] = (target[at + i] << lowBits) | this.read(lowBits);
  }

  toNextByte(): void {
    this.position += -this.position & 7;
  }
}
