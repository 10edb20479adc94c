// The user's account at the Climate Data Store, from where ECMWF's own clients take it.
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { blame, fileError } from "../../base/errors.js";
import { decodeText } from "../containers/text.js";
import { urlOf } from "./address.js";

export interface Account {
  /** It ends in a slash. */
  url: URL;
  key: string;
}

function settingsIn(path: string): Record<string, string | undefined> {
  try {
    const lines = existsSync(path) ? decodeText(readFileSync(path)).split(/[\r\n]+/) : [];
    return Object.fromEntries(
      lines.flatMap((line) => {
        const [, name, , value] = /^\s*(url|key)\s*[:=]\s*(["']?)(.*?)\2\s*(\s#.*)?$/i.exec(line) ?? [];
        return name ? [[name.toLowerCase(), value]] : [];
      }),
    );
  } catch (error) {
    throw blame(path, error);
  }
}

/** The key is empty if the user has none. No message shows it. */
export function findAccount(usualUrl: URL): Account & { path: string } {
  const { CDSAPI_RC, CDSAPI_URL, CDSAPI_KEY } = process.env;
  const path = CDSAPI_RC || join(homedir(), ".cdsapirc");
  const stated = CDSAPI_URL && CDSAPI_KEY ? {} : settingsIn(path);
  const url = urlOf((CDSAPI_URL || stated.url || usualUrl.href).replace(/\/*$/, "/"));
  if (!url) throw fileError(CDSAPI_URL ? "CDSAPI_URL" : path, `its url is no web address. Use ${usualUrl.href}`);
  return { url, key: CDSAPI_KEY || stated.key || "", path: CDSAPI_KEY ? "CDSAPI_KEY" : path };
}

export function requireAccount(usualUrl: URL): Account {
  const { url, key, path } = findAccount(usualUrl);
  const way = `Register at ${usualUrl.origin}, and put the lines "url: ${usualUrl.href.slice(0, -1)}" and "key: <your token>" in ~/.cdsapirc`;
  if (!key) throw fileError(path, `there is no key for the Climate Data Store. ${way}`);
  if (key.includes(":")) throw fileError(path, `its key, with a colon, is for the store that closed in 2024. ${way}`);
  if (!/^[!-~]+$/.test(key)) throw fileError(path, `its key holds spaces or unusual letters. ${way}`);
  return { url, key };
}
