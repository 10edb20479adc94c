// Fractal heaps hold links and attributes once there are many. The global heap holds values of varying length.
import { damaged } from "../bytes.js";
import { type Blocks, broken, Fields, RareFeature, widthFor } from "./blocks.js";
import { lookup3 } from "./checksums.js";
import { recordsOfTree2 } from "./trees.js";

const WHAT = "a heap of names or attributes";
const [MANAGED, HUGE, TINY] = [0, 1, 2];

/** Gives the function that finds an object by its identifier. */
export function openFractalHeap(blocks: Blocks, address: number): (id: Fields) => Fields {
  const start = blocks.at(address, 146, WHAT).expect("FRHP").skip(3);
  if (start.uint(2) !== 0) throw new RareFeature("a compressed heap");
  const head = start.verified();
  const [flags, largestObject, hugeTree] = [head.uint(1), head.uint(4), head.skip(8).uint(8)];
  const [width, firstBytes, largestDirect] = [head.skip(80).uint(2), head.uint(8), head.uint(8)];
  const offsetBytes = Math.ceil(head.uint(2) / 8);
  const [root, rootRows] = [head.skip(2).uint(8), head.uint(2)];
  if (width < 1 || firstBytes < 32 || largestDirect < firstBytes || offsetBytes > 8) throw broken(WHAT);
  const lengthBytes = Math.min(Math.ceil(Math.log2(largestDirect) / 8), widthFor(largestObject));
  const prefixBytes = 13 + offsetBytes;
  const loaded = new Map<number, Buffer>();

  function direct(at: number, length: number): Buffer {
    const block = blocks.at(at, length, WHAT).expect("FHDB");
    if (flags & 2) {
      const stated = block.skip(prefixBytes - 4).uint(4);
      const found = lookup3(block.bytes.fill(0, prefixBytes, prefixBytes + 4));
      if (found !== stated) throw damaged(`HDF5: ${WHAT} fails its checksum`);
    }
    return block.bytes;
  }

  /** Blocks stand in rows of `width`. The first two rows have the first size, and each later row doubles it. */
  function find(at: number, rows: number, size: number, offset: number): Fields {
    const bytes =
      loaded.get(at) ??
      (rows === 0
        ? direct(at, size)
        : blocks
            .at(at, prefixBytes + 8 * rows * width + 4, WHAT)
            .expect("FHIB")
            .verified().bytes);
    loaded.set(at, bytes);
    const block = new Fields(bytes, WHAT);
    if (rows === 0) return block.skip(offset);
    for (let row = 0, rest = offset; row < rows; row++) {
      const childBytes = firstBytes * 2 ** Math.max(0, row - 1);
      if (rest < width * childBytes) {
        const child = block.skip(prefixBytes + 8 * (row * width + Math.floor(rest / childBytes))).uint(8);
        const childRows = childBytes > largestDirect ? Math.round(Math.log2(childBytes / (firstBytes * width))) + 1 : 0;
        if (childRows < 0 || childRows >= rows) break;
        return find(child, childRows, childBytes, rest % childBytes);
      }
      rest -= width * childBytes;
    }
    throw broken(WHAT);
  }

  let huge: Map<number, number[]> | undefined;
  return (id) => {
    const first = id.uint(1);
    if (first >> 4 === MANAGED)
      return find(root, rootRows, firstBytes, id.uint(offsetBytes)).part(id.uint(lengthBytes));
    if (first >> 4 === TINY) return id.part((first & 15) + 1);
    huge ??= new Map(
      recordsOfTree2(blocks, hugeTree).map((record) => {
        const place = [record.uint(8), record.uint(8)];
        return [record.uint(8), place];
      }),
    );
    const place = huge.get(id.uint(id.left));
    if (first >> 4 !== HUGE || !place) throw broken(WHAT);
    return blocks.at(place[0], place[1], WHAT);
  };
}

export class GlobalHeap {
  private readonly collections = new Map<number, Map<number, Buffer>>();

  constructor(private readonly blocks: Blocks) {}

  /** The bytes that a 16-byte descriptor stands for. */
  get(descriptor: Fields, elementBytes: number): Buffer {
    const [length, address, index] = [descriptor.uint(4) * elementBytes, descriptor.uint(8), descriptor.uint(4)];
    if (length === 0) return Buffer.alloc(0);
    const object = (this.collections.get(address) ?? this.load(address)).get(index);
    if (object?.length !== length) throw broken("a value of varying length");
    this.blocks.charge(length);
    return object;
  }

  private load(address: number): Map<number, Buffer> {
    const what = "the global heap";
    const size = this.blocks.at(address, 16, what).expect("GCOL").skip(4).uint(8);
    const collection = this.blocks.at(address, size, what).skip(16);
    const objects = new Map<number, Buffer>();
    while (collection.left >= 16) {
      const [index, length] = [collection.uint(2), collection.skip(6).uint(8)];
      // Object 0 is the free space, and its length includes its header. The HDF5 library never returns from a wrong one.
      if (index === 0) {
        if (length < 16 || length - 16 > collection.left) throw broken(what);
        collection.skip(length - 16);
        continue;
      }
      objects.set(index, collection.take(length));
      collection.skip(Math.min(collection.left, -length & 7));
    }
    this.collections.set(address, objects);
    return objects;
  }
}
