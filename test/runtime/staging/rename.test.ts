import { renameSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { renameWhenFree } from "../../../src/runtime/staging/rename.js";

vi.mock("node:fs", () => ({ renameSync: vi.fn() }));

const failing = (code) => () => {
  throw Object.assign(new Error(code), { code });
};

test("a busy name is waited for, and no other failure is", () => {
  renameSync.mockImplementationOnce(failing("EBUSY")).mockImplementationOnce(failing("EBUSY"));
  renameWhenFree("a", "b");
  expect(renameSync).toHaveBeenCalledTimes(3);
  renameSync.mockImplementationOnce(failing("ENOENT"));
  expect(() => renameWhenFree("a", "b")).toThrow("ENOENT");
});
