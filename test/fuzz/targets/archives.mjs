import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { pack } from "tar-stream";
import { isArchive, membersOf } from "../../../dist/io/containers/archives/archive.js";
import { Expansion } from "../../../dist/io/containers/archives/expansion.js";
import { memorySource } from "../../../dist/io/containers/bytes.js";

export const briefCases = 200;

export async function fixtures() {
  const text = Buffer.from("a member, a member, a member");
  const entries = pack();
  entries.entry({ name: "a.gz" }, gzipSync(text));
  entries.entry({ name: `${"long/".repeat(60)}é` }, text);
  entries.finalize();
  const tar = await buffer(entries);
  const mtime = new Date(2003, 6, 1);
  return [tar, gzipSync(tar), gzipSync(text), zipSync({ a: text, "b.gz": [gzipSync(text), { level: 0 }] }, { mtime })];
}

/** Mends the checksums of tar headers. */
export function repair(bytes) {
  for (let at = 0; at + 512 <= bytes.length; at += 512) {
    const header = Buffer.from(bytes.buffer, bytes.byteOffset + at, 512);
    if (header.toString("latin1", 257, 262) !== "ustar") continue;
    const sum = header.fill(32, 148, 156).reduce((total, byte) => total + byte, 0);
    header.write(`${sum.toString(8).padStart(6, "0")}\0`, 148);
  }
  return bytes;
}

async function walk(source, expansion) {
  if (!isArchive(source)) return;
  const inner = expansion.deeper();
  for await (const member of membersOf(source, inner)) await walk(member.source, inner);
}

export const parse = (bytes) => walk(memorySource(bytes), new Expansion(bytes.length));
