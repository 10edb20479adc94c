import type { Command } from "commander";
import type {
  CaseStudyOptions,
  EnsembleStudyOptions,
  SamplingStudyOptions,
  StudyResult,
} from "../../commands/study/options.js";
import { anyNumber, type Define, JOBS, list, wholeNumber } from "../arguments.js";
import { addReferenceOptions } from "../reference-options.js";
import { ATMOSPHERE, F107, fluxOrNone, MISSION, RECEIVER, SEED } from "../simulation-options.js";

function studySummary({ report, findings }: StudyResult): string[] {
  return [
    ...findings.flatMap(({ subject, thesis, here }) => [subject, `  thesis:    ${thesis}`, `  simulated: ${here}`]),
    `Wrote ${report}, with its tables and figures beside it.`,
  ];
}

const BACKGROUND = "an MSIS or CIRA table, in place of the built-in library";

function withCommonOptions(study: Command): Command {
  return study
    .option("--seed <n>", SEED, anyNumber)
    .option("--out <dir>", `folder to write (default: champclim-study-${study.name()})`)
    .option("--jobs <n>", JOBS, wholeNumber);
}

export const define: Define = (command, { hooks, print }) => {
  const jobs = (): Promise<typeof import("../../commands/study/study.js")> => import("../../commands/study/study.js");
  command.description("rerun a study of the thesis on simulated occultations");

  const cases = command
    .command("case")
    .description("three events, four levels of ionisation, two receivers and six schemes")
    .option("--receiver <name>", "gras or champ, to set against the ideal one (default: gras)")
    .option("--background <file>", BACKGROUND);
  withCommonOptions(cases).action(async (flags: CaseStudyOptions) =>
    print(studySummary(await (await jobs()).studyCase({ ...flags, ...hooks }))),
  );

  const ensemble = command
    .command("ensemble")
    .description("bias and spread of five schemes in 17 latitude bands")
    .option("--events <n>", "size of the ensemble (default: 1000)", wholeNumber)
    .option("--mission <name>", `${MISSION} (default: cosmic)`)
    .option("--period <period>", "one period (default: JJA1997)")
    .option("--atmosphere <fields...>", ATMOSPHERE)
    .option("--f107 <flux>", `${F107} (default: 75)`, fluxOrNone)
    .option("--receiver <name>", RECEIVER)
    .option("--no-gradients", "keep the neutral air the same along each ray")
    .option("--background <file>", BACKGROUND);
  addReferenceOptions(withCommonOptions(ensemble)).action(async (flags: EnsembleStudyOptions) =>
    print(studySummary(await (await jobs()).studyEnsemble({ ...flags, ...hooks }))),
  );

  const sampling = command
    .command("sampling")
    .description("the sampling error that missions would have on grids, in a model")
    .requiredOption("--reference <fields...>", "model files that cover the period")
    .requiredOption("--period <period>", "JJA2003, 2003-07, 2003 or 2003-06-01/2003-06-11")
    .option("--mission <names>", `${MISSION}; a list (default: all three)`, list)
    .option("--grid <names>", "names or paths of grids (default: six, from 18 bands to 36 × 48 bins)", list)
    .option("--events <n>", "draw this many occultations for each mission (default: its yield of all)", wholeNumber)
    .option("--tolerance <kelvin>", "error that 95 % of the cells must stay within (default: 0.5)", anyNumber)
    .option("--allow-partial-reference", "accept a model that covers less than 90 % of the period");
  addReferenceOptions(withCommonOptions(sampling)).action(async (flags: SamplingStudyOptions) =>
    print(studySummary(await (await jobs()).studySampling({ ...flags, ...hooks }))),
  );
};
