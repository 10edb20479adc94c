import type { Blocks } from "../inflate/stream.js";

/** Reads stretches of any length from a sequence of blocks. Each is valid until the next call. */
export class BlockReader {
  private readonly blocks: Iterator<Buffer> | AsyncIterator<Buffer>;
  private block: Buffer = Buffer.alloc(0);
  private at = 0;
  /** Where a stretch is put together that lies in several blocks. */
  private joined = Buffer.alloc(0);

  /** `onBlock` may stop the reading by throwing. */
  constructor(
    blocks: Blocks,
    private readonly onBlock: (block: Buffer) => void,
  ) {
    this.blocks = Symbol.iterator in blocks ? blocks[Symbol.iterator]() : blocks[Symbol.asyncIterator]();
  }

  private async nextBlock(): Promise<boolean> {
    const { done, value } = await this.blocks.next();
    if (done) return false;
    this.onBlock(value);
    [this.block, this.at] = [value, 0];
    return true;
  }

  private takeFromBlock(most: number): Buffer {
    const part = this.block.subarray(this.at, this.at + most);
    this.at += part.length;
    return part;
  }

  /** The next `length` bytes as they lie in the blocks, or fewer if those end. */
  async *parts(length: number): AsyncGenerator<Buffer> {
    for (let left = length; left > 0 && (this.at < this.block.length || (await this.nextBlock())); ) {
      const part = this.takeFromBlock(left);
      left -= part.length;
      yield part;
    }
  }

  /** The same in one piece. */
  async take(length: number): Promise<Buffer> {
    if (this.at + length <= this.block.length) return this.takeFromBlock(length);
    if (this.joined.length < length) this.joined = Buffer.allocUnsafeSlow(Math.ceil(1.25 * length));
    let filled = 0;
    do filled += this.takeFromBlock(length - filled).copy(this.joined, filled);
    while (filled < length && (await this.nextBlock()));
    return this.joined.subarray(0, filled);
  }

  async close(): Promise<void> {
    await this.blocks.return?.();
  }
}
