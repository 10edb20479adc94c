// Object headers, and the links of a group.
import { compareText } from "../../../base/words.js";
import { type Blocks, broken, type Fields, RareFeature, UNDEFINED } from "./blocks.js";
import { openFractalHeap } from "./heaps.js";
import { recordsOfTree2, walkTree1 } from "./trees.js";

/** The types of message in an object's header. */
export const MESSAGE = {
  dataspace: 1,
  linkInfo: 2,
  datatype: 3,
  oldFill: 4,
  fill: 5,
  link: 6,
  externalFiles: 7,
  layout: 8,
  groupInfo: 10,
  filters: 11,
  attribute: 12,
  continuation: 16,
  symbolTable: 17,
  attributeInfo: 21,
} as const;
const LAST_KNOWN_MESSAGE = 24;

export interface Message {
  type: number;
  /** The body only points to the message. */
  shared: boolean;
  /** Of creation, or zero where that is not tracked. */
  order: number;
  body: Fields;
}

const WHAT = "an object's header";

export function messagesOf(blocks: Blocks, address: number): Message[] {
  const start = blocks.at(address, 16, WHAT);
  const modern = start.bytes[0] !== 1;
  const flags = modern ? start.expect("OHDR\x02").uint(1) : 0;
  const chunks: Fields[] = [];
  if (modern) {
    const [sizeAt, sizeBytes] = [6 + (flags & 32 ? 16 : 0) + (flags & 16 ? 4 : 0), 1 << (flags & 3)];
    const size = blocks.at(address + sizeAt, sizeBytes, WHAT).uint(sizeBytes);
    const prefix = sizeAt + sizeBytes;
    chunks.push(
      blocks
        .at(address, prefix + size + 4, WHAT)
        .verified()
        .skip(prefix),
    );
  } else chunks.push(blocks.at(address + 16, start.skip(8).uint(4), WHAT));

  const messages: Message[] = [];
  const headBytes = modern ? (flags & 4 ? 6 : 4) : 8;
  for (const chunk of chunks) {
    while (chunk.left >= headBytes) {
      const [type, size, messageFlags] = [chunk.uint(modern ? 1 : 2), chunk.uint(2), chunk.uint(1)];
      const order = modern ? chunk.uint(headBytes - 4) : chunk.skip(3).uint(0);
      const body = chunk.part(size);
      blocks.charge(64);
      if (type > LAST_KNOWN_MESSAGE) throw modern ? new RareFeature("an unknown message") : broken(WHAT);
      if (type === MESSAGE.continuation) {
        const next = blocks.at(body.uint(8), body.uint(8), WHAT);
        chunks.push(modern ? next.expect("OCHK").verified() : next);
      } else if (type !== 0) messages.push({ type, shared: (messageFlags & 2) !== 0, order, body });
    }
  }
  return messages;
}

/** The body of the one message of a type, if there is one. */
export function bodyOf(messages: Message[], type: number): Fields | undefined {
  const message = messages.find((candidate) => candidate.type === type);
  if (message?.shared) throw new RareFeature("a shared message");
  return message?.body;
}

/** The records of the index that an info message names, and its heap. `orderBytes` is the size of its counter. */
export function denseStorage<T>(
  blocks: Blocks,
  info: Fields | undefined,
  orderBytes: number,
  read: (record: Fields, find: (id: Fields) => Fields) => T,
): T[] {
  const heap = info?.skip(info.skip(1).uint(1) & 1 ? orderBytes : 0).uint(8) ?? UNDEFINED;
  if (!info || heap === UNDEFINED) return [];
  const find = openFractalHeap(blocks, heap);
  return recordsOfTree2(blocks, info.uint(8)).map((record) => read(record, find));
}

export interface Link {
  name: string;
  address: number;
  order: number;
}

function readLink(body: Fields): Link {
  const flags = body.expect("\x01").uint(1);
  if (flags & 8 && body.uint(1) !== 0) throw new RareFeature("a soft or external link");
  const order = body.uint(flags & 4 ? 8 : 0);
  const length = body.skip(flags & 16 ? 1 : 0).uint(1 << (flags & 3));
  return { name: body.take(length).toString(), address: body.uint(8), order };
}

function symbolTableLinks(blocks: Blocks, table: Fields): Link[] {
  const what = "a group's table of names";
  const tree = table.uint(8);
  const heap = blocks.at(table.uint(8), 32, what).expect("HEAP").skip(4);
  const size = heap.uint(8);
  const names = blocks.at(heap.skip(8).uint(8), size, what).bytes;
  const links: Link[] = [];
  walkTree1(blocks, tree, 0, 8, (_, child) => {
    if (child === undefined) return;
    const count = blocks.at(child, 8, what).expect("SNOD").skip(2).uint(2);
    const entries = blocks.at(child + 8, 40 * count, what);
    for (let i = 0; i < count; i++) {
      const [nameAt, address, cached] = [entries.uint(8), entries.uint(8), entries.part(24).uint(4)];
      if (cached === 2) throw new RareFeature("a soft link");
      const end = nameAt < size ? names.indexOf(0, nameAt) : -1;
      if (end <= nameAt) throw broken(what);
      blocks.charge(end - nameAt);
      links.push({ name: names.toString("utf8", nameAt, end), address, order: 0 });
    }
  });
  return links;
}

/** In the order of creation where that is tracked, and otherwise of name. */
export function inOrder<T extends { name: string; order: number }>(items: T[]): T[] {
  return items.sort((a, b) => a.order - b.order || compareText(a.name, b.name));
}

export function linksOf(blocks: Blocks, messages: Message[]): Link[] {
  const [table, info] = [bodyOf(messages, MESSAGE.symbolTable), bodyOf(messages, MESSAGE.linkInfo)];
  if (table) return symbolTableLinks(blocks, table);
  if (!info) throw broken("a group");
  return inOrder([
    ...messages.filter(({ type }) => type === MESSAGE.link).map(({ body }) => readLink(body)),
    ...denseStorage(blocks, info, 8, (record, find) => readLink(find(record.skip(4)))),
  ]);
}
