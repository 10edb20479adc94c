// The files in a folder of a bucket, by S3's ListObjectsV2, which Google's storage answers too.
import { fileError } from "../../base/errors.js";
import { bucketOf, decoded, pathOfKey, shown, within } from "./address.js";
import { bufferOf, type RemoteFile } from "./download.js";
import { type Http, refusal, Transient } from "./http.js";

export interface Listing {
  /** Each `name` is a path within the folder. */
  files: (RemoteFile & { name: string })[];
  /** Keys that would lead out of the folder. */
  refused: string[];
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

function elements(xml: string, name: string): string[] {
  return xml
    .split(`<${name}>`)
    .slice(1)
    .map((rest) => rest.split(`</${name}>`)[0]);
}

function textOf(xml: string, name: string): string {
  return (elements(xml, name)[0] ?? "").replace(/&(?:#(x?[\da-f]{1,5})|(amp|lt|gt|quot|apos));/gi, (_, code, word) =>
    code ? String.fromCodePoint(Number(`0${code}`) || 0) : ENTITIES[word.toLowerCase()],
  );
}

export function staysInside(name: string): boolean {
  return name.split("/").every((part) => !/^\.{0,2}$|[\\\p{Cc}]/u.test(part));
}

/** `root` is the bucket, for a folder whose host does not show it. An empty folder and an absent one are alike. */
export async function listFolder(http: Http, folder: URL, root: URL, retries?: number): Promise<Listing> {
  const { bucket, key: prefix } = bucketOf(folder) ?? {
    bucket: root,
    key: decoded(folder.pathname.slice(root.pathname.length)),
  };
  const listing: Listing = { files: [], refused: [] };
  const tokens = new Set<string>();
  for (let token = ""; ; ) {
    const url = new URL(bucket);
    url.search = `list-type=2&prefix=${encodeURIComponent(prefix)}`;
    if (token) url.search += `&continuation-token=${encodeURIComponent(token)}`;
    const page = (): Promise<string> =>
      http.exchange(url, {}, async (reply) => {
        if (reply.status !== 200) throw refusal({ ...reply, asked: folder });
        const text = (await bufferOf(reply.body)).toString();
        if (/<\/ListBucketResult>\s*$/.test(text)) return text;
        throw new Transient("the server sent something else in place of a whole listing");
      });
    const xml = await http.retrying(folder, page, retries);
    for (const entry of elements(xml, "Contents")) {
      const key = textOf(entry, "Key");
      const [name, bytes] = [key.slice(prefix.length), Number(textOf(entry, "Size") || Number.NaN)];
      // An empty object marks a folder, or holds nothing to read.
      if (bytes === 0) continue;
      if (!key.startsWith(prefix) || !staysInside(name)) listing.refused.push(key);
      else listing.files.push({ name, url: within(folder, pathOfKey(name)), bytes: bytes || undefined });
    }
    if (textOf(xml, "IsTruncated") !== "true") return listing;
    token = textOf(xml, "NextContinuationToken");
    if (!token || tokens.has(token)) throw fileError(shown(folder), "its listing breaks off. Try again later");
    tokens.add(token);
  }
}
