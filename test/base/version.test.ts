import { expect, test } from "vitest";
import { version } from "../../package.json";
import { VERSION } from "../../src/base/version.js";

test("the version in the code is the package's", () => expect(VERSION).toBe(version));
