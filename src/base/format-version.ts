import { ContentError } from "./errors.js";

/** Refuses what a later release wrote, rather than reading part of it. An absent version is the first. */
export function checkFormatVersion(found: unknown, current: number): void {
  if (found === undefined) return;
  if (!Number.isInteger(found) || Number(found) < 1) {
    throw new ContentError(`its format version is ${JSON.stringify(found)}. Give a whole number, such as ${current}`);
  }
  if (Number(found) > current) {
    throw new ContentError(
      `its format version is ${found}, and this release reads up to ${current}. Upgrade champclim`,
    );
  }
}
