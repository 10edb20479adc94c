// Addresses as users write them, as they are requested, and as they may be shown.
import { ChampclimError } from "../../base/errors.js";

/** The web address of an `https`, `http`, `s3` or `gs` address. */
export function urlOf(address: string): URL | undefined {
  const [, scheme = "", bucket, key] = /^(\w+):\/\/([^/]+)\/?(.*)$/s.exec(address) ?? [];
  const web: Record<string, () => string> = {
    http: () => address,
    https: () => address,
    gs: () => `https://storage.googleapis.com/${bucket}/${pathOfKey(key)}`,
    // Amazon's certificate does not cover a bucket with a dot in its name.
    s3: () =>
      `https://${bucket.includes(".") ? `s3.amazonaws.com/${bucket}` : `${bucket}.s3.amazonaws.com`}/${pathOfKey(key)}`,
  };
  const text = Object.hasOwn(web, scheme.toLowerCase()) ? web[scheme.toLowerCase()]() : "";
  return URL.canParse(text) ? new URL(text) : undefined;
}

export function pathOfKey(key: string): string {
  return key.split("/").map(encodeURIComponent).join("/");
}

export function decoded(path: string): string {
  return path.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/** What lies at `path` within a folder. The folder's query, which may be a signature, goes along. */
export function within(folder: URL, path: string): URL {
  const url = new URL(folder);
  url.pathname = url.pathname.replace(/\/?$/, "/") + path;
  return url;
}

/** Without password and query, which may be secret. */
export function shown({ origin, pathname }: URL): string {
  return origin + pathname;
}

/** The bucket that an address lies in, if it is at Amazon or Google, and the key within it. */
export function bucketOf(url: URL): { bucket: URL; key: string } | undefined {
  const inPath = /^(storage\.googleapis\.com|s3([.-][\w-]+)?\.amazonaws\.com)$/.test(url.hostname);
  if (!inPath && !/\.s3([.-][\w-]+)?\.amazonaws\.com$/.test(url.hostname)) return undefined;
  const root = inPath ? `/${url.pathname.split("/")[1]}/` : "/";
  return { bucket: new URL(root, url), key: decoded(url.pathname.slice(root.length)) };
}

/** `CHAMPCLIM_MIRROR`, which stands in for every host. */
export class Mirror {
  private readonly root: URL;

  constructor(address: string) {
    if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) {
      throw new ChampclimError("usage", "CHAMPCLIM_MIRROR is not a web address. Begin it with https:// or http://.");
    }
    this.root = new URL(address.replace(/\/*$/, "/"));
  }

  /** Where to ask for an address. */
  placeOf(url: URL): URL {
    if (url.origin === this.root.origin) return url;
    const place = within(this.root, url.host + url.pathname);
    place.search = url.search;
    return place;
  }

  /** The address for which a link in the answer to `url` stands, if it leads to the mirror's copy of some host. */
  originalOf(link: string, url: URL): URL | undefined {
    const { origin, pathname, search } = new URL(link, this.placeOf(url));
    if (origin !== this.root.origin || !pathname.startsWith(this.root.pathname)) return undefined;
    const rest = pathname.slice(this.root.pathname.length);
    const original = `${rest.startsWith(`${url.host}/`) ? url.protocol : "https:"}//${rest}${search}`;
    return /^[^/]+\.[^/]+\//.test(rest) && URL.canParse(original) ? new URL(original) : undefined;
  }
}
