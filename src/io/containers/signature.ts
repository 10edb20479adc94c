import type { ByteSource } from "./bytes.js";

/** Kinds of packing that are known only so that a refusal can name them. */
type Unread = "bzip2" | "xz" | "zstd" | "compress" | "7z";

const UNREAD: [Unread, string][] = [
  ["xz", "\xfd7zXZ"],
  ["zstd", "\x28\xb5\x2f\xfd"],
  ["compress", "\x1f\x9d"],
  ["7z", "7z\xbc\xaf"],
];

export type Signature = "netcdf3" | "netcdf4" | "arrow" | "gzip" | "tar" | "zip" | "grib" | "bufr" | Unread | "unknown";

export const SIGNATURE_BYTES = 512;

/** Tells the container from the first bytes of a file. */
export function signatureOfBytes(head: Buffer): Signature {
  if (head[0] === 0x43 && head[1] === 0x44 && head[2] === 0x46 && [1, 2, 5].includes(head[3])) return "netcdf3";
  const text = head.toString("latin1", 0, SIGNATURE_BYTES);
  if (text.startsWith("\x89HDF")) return "netcdf4";
  if (text.startsWith("ARROW1")) return "arrow";
  if (text.startsWith("\x1f\x8b")) return "gzip";
  if (text.startsWith("ustar", 257)) return "tar";
  if (text.startsWith("PK\x03\x04") || text.startsWith("PK\x05\x06")) return "zip";
  if (/^BZh[1-9]1AY&SY/.test(text)) return "bzip2";
  const unread = UNREAD.find(([, start]) => text.startsWith(start));
  if (unread) return unread[0];
  // A WMO message may follow a bulletin header. Its eighth byte is its edition.
  const message = /GRIB|BUFR/.exec(text);
  if (message && head[message.index + 7] <= 4) return message[0] === "GRIB" ? "grib" : "bufr";
  return "unknown";
}

/** It is asked several times of each file, and so takes no new memory. */
const HEAD = Buffer.allocUnsafeSlow(SIGNATURE_BYTES);

export function signatureOf(source: ByteSource): Signature {
  const head = source.size < SIGNATURE_BYTES ? HEAD.subarray(0, source.size) : HEAD;
  source.readInto(head, 0);
  return signatureOfBytes(head);
}
