// The two generations of B-tree.
import { type Blocks, broken, type Fields, UNDEFINED, widthFor } from "./blocks.js";

/** Visits the leaves' entries in order, and each node's closing key with no child. `type` is 0 for groups, 1 for chunks. */
export function walkTree1(
  blocks: Blocks,
  address: number,
  type: number,
  keyBytes: number,
  visit: (key: Fields, child?: number) => void,
  expectedLevel?: number,
): void {
  const what = type === 0 ? "the index of a group" : "the index of chunks";
  const head = blocks.at(address, 8, what).expect("TREE");
  const [found, level, entries] = [head.uint(1), head.uint(1), head.uint(2)];
  if (found !== type || level !== (expectedLevel ?? level)) throw broken(what);
  if (entries === 0 && (level > 0 || expectedLevel !== undefined)) throw broken(what);
  const node = blocks.at(address + 24, entries * (keyBytes + 8) + keyBytes, what);
  for (let i = 0; i < entries; i++) {
    const [key, child] = [node.part(keyBytes), node.uint(8)];
    if (level === 0) visit(key, child);
    else walkTree1(blocks, child, type, keyBytes, visit, level - 1);
  }
  visit(node.part(keyBytes));
}

/** Signature, version, type and checksum. */
const NODE_OVERHEAD = 10;

/** The records of a version 2 tree, in no particular order. */
export function recordsOfTree2(blocks: Blocks, address: number): Fields[] {
  const what = "an index of names";
  const head = blocks.at(address, 38, what).expect("BTHD").verified().skip(2);
  const [nodeBytes, recordBytes, depth] = [head.uint(4), head.uint(2), head.uint(2)];
  if (recordBytes < 8 || depth > 8 || nodeBytes < 64) throw broken(what);

  // A pointer holds an address, the child's count of records and, higher up, the count of all below it.
  let below = Math.floor((nodeBytes - NODE_OVERHEAD) / recordBytes);
  const countBytes = widthFor(below);
  const pointerBytes = [0];
  for (let level = 1; level <= depth; level++) {
    pointerBytes[level] = 8 + countBytes + (level > 1 ? widthFor(below) : 0);
    const most = Math.floor((nodeBytes - NODE_OVERHEAD - pointerBytes[level]) / (recordBytes + pointerBytes[level]));
    below = (most + 1) * below + most;
  }

  const records: Fields[] = [];
  const descend = (at: number, count: number, level: number): void => {
    const length = NODE_OVERHEAD + count * recordBytes + (count + 1) * pointerBytes[level];
    const signature = level > 0 ? "BTIN" : "BTLF";
    const node = blocks.at(at, length, what).expect(signature).verified().skip(2);
    blocks.charge(64 * count);
    for (let i = 0; i < count; i++) records.push(node.part(recordBytes));
    for (let i = 0; level > 0 && i <= count; i++) {
      const pointer = node.part(pointerBytes[level]);
      descend(pointer.uint(8), pointer.uint(countBytes), level - 1);
    }
  };
  const root = head.skip(2).uint(8);
  if (root !== UNDEFINED) descend(root, head.uint(2), depth);
  return records;
}
