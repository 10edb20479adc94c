import { deflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { inflateInOnePiece } from "../../../src/io/containers/inflate.js";

const text = Buffer.from("bending angle ".repeat(5000));

// This fails on a Node whose zlib has changed inside, where the program itself warns and takes the slower way.
test("a chunk is inflated into the room that is given", () => {
  const room = Buffer.alloc(text.length + 1);
  const result = inflateInOnePiece(deflateSync(text), text.length, room);
  expect([result.buffer === room.buffer, result.equals(text)]).toEqual([true, true]);
});

test.each([undefined, Buffer.alloc(2000)])("one that is longer than stated is refused", (room) => {
  expect(() => inflateInOnePiece(deflateSync(text), 1000, room)).toThrow(/larger than 1000/);
});
