import { expect, test } from "vitest";
import { blame, ChampclimError, ContentError, isDamage, isMachineFault } from "../../../src/base/errors.js";
import { packFailure, unpackFailure } from "../../../src/runtime/threads/failures.js";

const sent = (error) => unpackFailure(structuredClone(packFailure(error)));

test("damage is still damage after it has crossed threads, and keeps its causes", () => {
  const error = sent(blame("a.nc", new ContentError("it is not JSON", { cause: new SyntaxError("at 3") })));
  expect(error).toBeInstanceOf(ChampclimError);
  expect(error).toMatchObject({ kind: "input", file: "a.nc", message: "a.nc: it is not JSON." });
  expect(error.cause.cause).toBeInstanceOf(SyntaxError);
  expect([isDamage(error), isMachineFault(error)]).toEqual([true, false]);
});

test("a system error keeps its code", () => {
  const error = sent(blame("a.nc", Object.assign(new Error("refused"), { code: "EACCES", syscall: "open" })));
  expect([error.cause.code, isDamage(error), isMachineFault(error)]).toEqual(["EACCES", false, true]);
});
