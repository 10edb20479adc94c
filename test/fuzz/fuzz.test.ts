import { expect, test } from "vitest";
import { BRIEF_CASES, fuzz, targetNames, targetUrl } from "./harness.mjs";

test.each(targetNames())("mutations of %s give a result or our own error", async (name) => {
  const { briefCases: cases = BRIEF_CASES } = await import(targetUrl(name));
  const { results, refusals, faults } = await fuzz(targetUrl(name), { cases });
  expect(faults.map(({ index, fault }) => `case ${index}: ${fault}`)).toEqual([]);
  expect(results + refusals).toBe(cases);
});

test.each([
  ["an error that is not ours", "null.x", {}, /TypeError/],
  ["a hang", "for (;;);", { hangMs: 1500 }, /hung/],
  ["a promise that never settles", "return new Promise(() => {})", {}, /never finished/],
  ["a huge array", "globalThis.kept = new Uint8Array(1e9)", {}, /allocated \d+ MB/],
])("the harness reports %s", async (_, body, limits, fault) => {
  const source = `let calls = 0;
    export const fixtures = () => ["some text"];
    export function parse() { if (++calls === 3) { ${body} } }`;
  const { faults } = await fuzz(`data:text/javascript,${encodeURIComponent(source)}`, { cases: 2, ...limits });
  expect(faults).toMatchObject([{ index: 1, fault: expect.stringMatching(fault) }]);
});
