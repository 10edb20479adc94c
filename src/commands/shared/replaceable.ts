// Whether a single file that --out names may be replaced: only a table or a figure that champclim wrote, or an empty file.
import { existsSync } from "node:fs";
import { blame, fileError, onlyDamage } from "../../base/errors.js";
import { type ByteSource, fileSource, readBytes } from "../../io/containers/bytes.js";
import { openNetcdf } from "../../io/containers/open.js";
import { TABLE_VERSION_KEY } from "../../io/profiles/tables/table.js";
import { isUnmarkedPng } from "./unmarked-png.js";

/** An Arrow file's schema, and the marks of CSV, SVG and PNG, lie within this of its start. */
const MARK_BYTES = 2 ** 16;

/** A table of the user's own may have our first columns too, but has no use for our version. */
const CSV_HEADER = /^profile,time,latitude,longitude,quality_flag,.*,simulated,format_version[,\n]/;
const SVG_ROOT = /^<svg [^>]*role="img" font-family="DejaVu Sans/;

const headOf = (source: ByteSource): string => readBytes(source, 0, MARK_BYTES).toString("latin1");
/** An Arrow file ends with its footer, which holds the schema again, then the footer's length, and six letters. */
function tailOf(source: ByteSource): string {
  const footerBytes = source.size < 10 ? 0 : readBytes(source, source.size - 10, 4).readUInt32LE();
  const length = Math.min(footerBytes + 10, source.size, 2 ** 26);
  return readBytes(source, source.size - length, length).toString("latin1");
}

const RECOGNISERS = {
  async table(source: ByteSource): Promise<boolean> {
    const head = headOf(source);
    if (CSV_HEADER.test(head)) return true;
    if (head.startsWith("ARROW1")) return (head + tailOf(source)).includes(TABLE_VERSION_KEY);
    const dataset = await openNetcdf(source).catch(onlyDamage);
    dataset?.close();
    return dataset?.attributes[TABLE_VERSION_KEY] !== undefined;
  },

  async figure(source: ByteSource): Promise<boolean> {
    const head = headOf(source);
    if (head.startsWith("%PDF")) return readBytes(source, 0, source.size).includes("obj\n(champclim)\nendobj");
    if (!head.startsWith("\x89PNG")) return SVG_ROOT.test(head);
    return head.includes("tEXtSoftware\0champclim") || isUnmarkedPng(readBytes(source, 0, source.size));
  },
};

export async function checkReplaceable(path: string, what: keyof typeof RECOGNISERS): Promise<void> {
  if (!existsSync(path)) return;
  let source: ByteSource | undefined;
  try {
    source = fileSource(path);
    if (source.size === 0 || (await RECOGNISERS[what](source))) return;
  } catch (error) {
    throw blame(path, error, "output");
  } finally {
    source?.close();
  }
  throw fileError(path, `it exists, and is not a ${what} of champclim. Move it, or choose another --out`, "output");
}
