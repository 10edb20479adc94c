import { counted } from "../../base/words.js";
import type { SimulateOptions, SimulateResult } from "../../commands/simulate/simulate.js";
import { anyNumber, type Define, JOBS, wholeNumber } from "../arguments.js";
import { addReferenceOptions } from "../reference-options.js";
import { ATMOSPHERE, F107, fluxOrNone, MISSION, RECEIVER, SEED } from "../simulation-options.js";

function simulateSummary({ events, leftOut, list, phase, truth }: SimulateResult): string[] {
  return [
    `Simulated ${counted(events, "occultation")}${leftOut > 0 ? `, and left out ${leftOut}` : ""}. None is a measurement.`,
    `  times and places: ${list}`,
    ...(phase ? [`  excess phase (atmPhs): ${phase}`, `  true profiles: ${truth}`] : []),
  ];
}

export const define: Define = (command, { hooks, print }) => {
  addReferenceOptions(command)
    .description("simulate occultations: excess-phase files and their true profiles")
    .option("--mission <name>", `${MISSION} (default: champ)`)
    .option("--period <period>", "JJA2003, 2003-07, 2003 or a range (default: 2003-07-01/2003-07-02)")
    .option("--events <n>", "draw this many occultations (default: the mission's yield of all)", wholeNumber)
    .option("--atmosphere <fields...>", ATMOSPHERE)
    .option("--gradients", "let the neutral air change along the ray")
    .option("--f107 <flux>", `${F107} (default: 140)`, fluxOrNone)
    .option("--receiver <name>", RECEIVER)
    .option("--seed <n>", SEED, anyNumber)
    .option("--truth-format <format>", "csv, nc or arrow (default: csv)")
    .option("--geometry-only", "list the occultations, and trace no ray")
    .option("--out <dir>", "folder to write (default: champclim-simulation)")
    .option("--jobs <n>", JOBS, wholeNumber)
    .action(async (flags: SimulateOptions) => {
      const { simulate } = await import("../../commands/simulate/simulate.js");
      print(simulateSummary(await simulate({ ...flags, ...hooks })));
    });
};
