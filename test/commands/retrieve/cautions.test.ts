import { join } from "node:path";
import { expect, test } from "vitest";
import { retrieve } from "../../../dist/index.js";
import { simulateEvent } from "../../support/excess-phase.js";
import { calibratedPhase } from "../../support/phase-files.js";
import { scratch } from "../../support/scratch.js";

test("what had to be assumed is said once with its count, also from kept parts, and not after a choice", async () => {
  const [folder, out, simulated] = [scratch(), scratch("profiles.arrow"), simulateEvent({ rateHz: 25 })];
  for (const name of ["a", "b"]) await calibratedPhase(simulated, {}, join(folder, `${name}.nc`));
  const warningsOf = async (options) => {
    const warnings = [];
    await retrieve({ files: folder, out, jobs: 1, onWarning: (warning) => warnings.push(warning), ...options });
    return warnings;
  };
  const expected = [
    expect.stringMatching(/^In 2 events \(the first is a\), the file does not tell .*--transmitter-frame\.$/),
    "In 2 events (the first is a), there are no amplitudes for wave optics, so geometric optics was used.",
  ];
  for (let run = 0; run < 2; run++) expect(await warningsOf({ optics: "wave", parts: 2 })).toEqual(expected);
  expect(await warningsOf({ transmitterFrame: "sending" })).toEqual([]);
});
