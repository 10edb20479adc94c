// The small JSON files that users copy and edit: grids, product recipes and sources.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { blame, ChampclimError, ContentError, causeOf } from "../../base/errors.js";
import { decodeText } from "../containers/text.js";
import { packagePath } from "../package.js";

export { asNumber, asObject, asText, type JsonObject } from "../../base/json.js";

const NOUNS = { grids: "grid", products: "product recipe", sources: "source" };

/** Loads a definition by its name in the package's `folder`, or by its path. `interpret` gets the file's stem too. */
export function loadDefinition<T>(
  folder: keyof typeof NOUNS,
  nameOrPath: string,
  interpret: (content: unknown, stem: string) => T,
): T {
  const shipped = readdirSync(packagePath(folder)).map((name) => basename(name, ".json"));
  const path = shipped.includes(nameOrPath) ? join(packagePath(folder), `${nameOrPath}.json`) : nameOrPath;
  if (!existsSync(path) && !/[./\\]/.test(path)) {
    const choices = `${shipped.sort().join(", ")} or the path of a JSON file`;
    throw new ChampclimError("usage", `There is no ${NOUNS[folder]} called "${nameOrPath}". Use ${choices}.`);
  }
  try {
    return interpret(parseJson(decodeText(readFileSync(path))), basename(path).replace(/\.json$/i, ""));
  } catch (error) {
    throw blame(path, error);
  }
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const detail = causeOf(error)
      .replace(/\s+/g, " ")
      .replace(/ in JSON at position (\d+).*/, (_, at) => ` on line ${text.slice(0, Number(at)).split("\n").length}`);
    throw new ContentError(
      `it is not valid JSON (${detail}). Correct it, or start again from a copy of a shipped one`,
      { cause: error },
    );
  }
}
