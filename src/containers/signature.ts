import { type ByteSource, readBytes } from "./bytes.js";

export type Signature = "netcdf3" | "netcdf4" | "arrow" | "gzip" | "tar" | "zip" | "grib" | "bufr" | "unknown";

export const SIGNATURE_BYTES = 512;

/** Tells the container from the first bytes of a file. */
export function signatureOfBytes(head: Buffer): Signature {
  const text = head.toString("latin1", 0, SIGNATURE_BYTES);
  if (text.startsWith("CDF") && [1, 2, 5].includes(head[3])) return "netcdf3";
  if (text.startsWith("\x89HDF")) return "netcdf4";
  if (text.startsWith("ARROW1")) return "arrow";
  if (text.startsWith("\x1f\x8b")) return "gzip";
  if (text.startsWith("ustar", 257)) return "tar";
  if (text.startsWith("PK\x03\x04")) return "zip";
  // A WMO message may follow a bulletin header. Its eighth byte is its edition.
  const message = /GRIB|BUFR/.exec(text);
  if (message && head[message.index + 7] <= 4) return message[0] === "GRIB" ? "grib" : "bufr";
  return "unknown";
}

export function signatureOf(source: ByteSource): Signature {
  return signatureOfBytes(readBytes(source, 0, SIGNATURE_BYTES));
}
