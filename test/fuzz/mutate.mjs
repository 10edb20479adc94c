// Seeded damage to a fixture. A case depends only on its seed and number, so any one can be run again alone.

/** A function that gives whole numbers below its argument. */
function generator(seed, index) {
  let state = Math.imul(seed + 1, 0x9e3779b1) ^ Math.imul(index + 1, 0x85ebca6b);
  return (limit) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return Math.floor((((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32) * limit);
  };
}

const EDGES = [
  0,
  1,
  2,
  7,
  0x7f,
  0x80,
  0xff,
  0x100,
  0x7fff,
  0xffff,
  0xffffff,
  0x10000000,
  0x7fffffff,
  2 ** 31,
  2 ** 32 - 1,
];
const NUMBERS = ["0", "-1", "0.5", "1e-9", "1e9", "1e308", "1e999", "4294967296", "99999999999999999999", "NaN", ""];
const TOKENS = [...`"',;:[]{}\\\n\r\t\0 `, "null", "true", "[]", "{}", '""', "__proto__", "\uFEFF", "é"];

const spliced = (bytes, at, length, inserted = "") =>
  Buffer.concat([bytes.subarray(0, at), Buffer.from(inserted), bytes.subarray(at + length)]);
const pick = (items, below) => items[below(items.length)];

/** These keep the length, and so the offsets that a binary file holds. */
const IN_PLACE = [
  (bytes, at, below) => bytes.fill(bytes[at] ^ (1 << below(8)), at, at + 1),
  (bytes, at, below) => bytes.fill(below(256), at, at + 1),
  (bytes, at, below) => bytes.fill((bytes[at] + below(9) - 4) & 255, at, at + 1),
  (bytes, at, below) => bytes.fill(pick([0, 255], below), at, Math.min(bytes.length, at + 1 + below(16))),
  (bytes, at, below) => {
    const width = pick([2, 3, 4, 4], below);
    const start = below(2) ? at - (at % width) : at;
    const value = pick(EDGES, below) % 2 ** (8 * width);
    if (start + width <= bytes.length) bytes[below(2) ? "writeUIntBE" : "writeUIntLE"](value, start, width);
    return bytes;
  },
  (bytes, at, below) => {
    const from = below(bytes.length);
    bytes.copy(bytes, at, from, from + 1 + below(32));
    return bytes;
  },
];

const RESIZING = [
  (bytes, at) => bytes.subarray(0, at),
  (bytes, at, below) => spliced(bytes, at, 1 + below(32)),
  (bytes, at, below) => spliced(bytes, at, 0, bytes.subarray(at, at + 1 + below(256))),
  (bytes, at, below) => spliced(bytes, at, below(2), pick(TOKENS, below)),
  (bytes, at, below) => {
    const number = /-?\d[\d.]*/.exec(bytes.toString("latin1", at, at + 200));
    return number ? spliced(bytes, at + number.index, number[0].length, pick([...NUMBERS, ...TOKENS], below)) : bytes;
  },
];

/** Case `index`: one of the fixtures with one to four mutations, half of them near its start, where headers are. */
export function mutated(fixtures, seed, index) {
  const below = generator(seed, index);
  let bytes = Buffer.from(fixtures[index % fixtures.length]);
  for (let left = pick([1, 1, 1, 2, 2, 3, 4], below); left > 0 && bytes.length > 0; left--) {
    const at = below(below(2) ? bytes.length : Math.min(bytes.length, 64 << below(6)));
    bytes = pick(below(3) ? IN_PLACE : RESIZING, below)(bytes, at, below);
  }
  return bytes;
}
