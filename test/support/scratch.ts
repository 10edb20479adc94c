import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";

const root = mkdtempSync(join(tmpdir(), "champclim-test-"));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A new empty folder, or a path inside one. */
export function scratch(name = "") {
  const path = join(mkdtempSync(join(root, "t")), name);
  mkdirSync(dirname(path), { recursive: true });
  return path;
}
