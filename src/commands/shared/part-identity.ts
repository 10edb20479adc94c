// How one part of a split job is named, and how a change in what it was made from is noticed.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { blame, ChampclimError } from "../../base/errors.js";
import { VERSION } from "../../io/package.js";
import { descriptionPathOf } from "../../io/profiles/companions.js";
import type { Catalogue } from "../../io/reference/catalogue.js";
import type { Field } from "../../io/reference/fields.js";

export const MAX_PARTS = 10_000;

/** Part `number` of `count`, counting from 1. */
export interface PartNumber {
  number: number;
  count: number;
}

export function parsePart(text: string): PartNumber {
  const [number, count] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).slice(1).map(Number);
  if (number >= 1 && number <= count && count <= MAX_PARTS) return { number, count };
  throw new ChampclimError(
    "usage",
    `--part is "${text}". Give K/N, with K from 1 to N and N up to ${MAX_PARTS}, as in 3/8.`,
  );
}

/** A file is taken to be unchanged while its place, size and time of modification are, and those of its description. */
export function stampOf({ path, bytes, mtimeMs }: { path: string; bytes: number; mtimeMs?: number }): string {
  const own = `${resolve(path)}\n${bytes}\n${mtimeMs}`;
  const description = descriptionPathOf(path);
  return description ? `${own}\n${stampTree(description)}` : own;
}

function stampTree(path: string): string {
  const status = statSync(path);
  if (!status.isDirectory()) return stampOf({ path, bytes: status.size, mtimeMs: status.mtimeMs });
  const names = readdirSync(path).sort();
  return fingerprint(names.map((name) => stampTree(join(path, name))));
}

/**
 * Makes the function that stamps what a model field is read from. Rewriting a chunk leaves the time of a Zarr store's
 * folder alone, so all the files of the field's array are stamped, and not those of the store's other arrays.
 */
export function fieldStamper(): (field: Field) => string {
  const stamps = new Map<Field, string>();
  return (field) => {
    const { path, name, packing } = field;
    try {
      if (!stamps.has(field))
        stamps.set(field, fingerprint(stampTree(existsSync(join(path, name)) ? join(path, name) : path), packing));
    } catch (error) {
      throw blame(path, error);
    }
    return stamps.get(field) as string;
  };
}

/** The steps that could serve any time from `firstMs` to `lastMs`, and so count among a part's inputs. */
export function stepsNear({ steps, timeline }: Catalogue, firstMs: number, lastMs: number): Catalogue["steps"] {
  const { stepMs } = timeline;
  return steps.filter(
    ({ timeMs, bounds }) =>
      (bounds?.endMs ?? timeMs + stepMs) >= firstMs && (bounds?.startMs ?? timeMs - stepMs) <= lastMs,
  );
}

/** A digest of plain data and of the program's version. */
export function fingerprint(...values: unknown[]): string {
  return createHash("sha256")
    .update(JSON.stringify([VERSION, ...values]))
    .digest("hex");
}
