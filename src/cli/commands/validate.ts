import { InvalidArgumentError, Option } from "commander";
import type { ValidateOptions } from "../../commands/validate/settings.js";
import { anyNumber, type Define, JOBS, list, PROFILES, STRICT, wholeNumber } from "../arguments.js";
import { aligned } from "../columns.js";
import { addProfileOptions, type ProfileFlags, withProfileChoice } from "../profile-options.js";
import { addReferenceOptions } from "../reference-options.js";
import { addSourceOptions } from "../source-options.js";
import { lossLines } from "../summary.js";

type Flags = Omit<ValidateOptions, "profiles"> &
  ProfileFlags & { againstCentre?: string[]; maxDistance?: number; maxTime?: number; resolution?: number };

/** A number in the first of these units, or followed by any of them. */
function measure(units: Record<string, number>): (text: string) => number {
  return (text) => {
    const [, digits, unit] = /^(.*?)\s*([a-z]*)$/s.exec(text.trim()) ?? [];
    if (unit && !Object.hasOwn(units, unit))
      throw new InvalidArgumentError(`Give a number, alone or with one of the units ${Object.keys(units).join(", ")}.`);
    return anyNumber(digits) * (unit ? units[unit] : 1);
  };
}

const kilometres = measure({ km: 1, m: 0.001 });
const hours = measure({ h: 1, min: 1 / 60, s: 1 / 3600, d: 24 });

export const define: Define = (command, { hooks, print }) => {
  command
    .description("bias and spread of profiles against a model or other profiles")
    .argument("<profiles...>", PROFILES)
    .requiredOption("--against <files...>", "model fields, or occultations, IGRA 2, GRUAN, Aura MLS or HARP profiles")
    .requiredOption("--out <dir>", "folder for the tables, figures and report")
    .option(
      "--period <period>",
      "JJA2003, 2003, 2003-07, 2003-07-02 or a range, as 2003-06/2003-08 (default: all profiles)",
    )
    .addOption(
      new Option("--match <way>", "how to pair (default: identity if any occultation is on both sides)").choices([
        "identity",
        "nearest",
      ]),
    )
    .option("--max-distance <km>", "farthest partner, along the great circle (default: 300)", kilometres)
    .option("--max-time <hours>", "longest time to a partner, or as 90min (default: 3)", hours)
    .option("--against-centre <names>", "as --centre, for the occultations after --against", list)
    .option("--smooth", "smooth the finer profile of each pair to the resolution of the coarser")
    .option("--resolution <km>", "vertical resolution of the other data; implies --smooth", kilometres)
    .option("--min-count <n>", "fewest pairs that make a statistic (default: 1)", wholeNumber)
    .option("--no-external-qc", "keep profiles that are far from the model")
    .option("--jobs <n>", JOBS, wholeNumber)
    .option("--strict", STRICT);
  addSourceOptions(addReferenceOptions(addProfileOptions(command))).action(
    async (profiles: string[], { maxDistance, maxTime, resolution, againstCentre, ...flags }: Flags) => {
      const { validate } = await import("../../commands/validate/validate.js");
      const { accountOf, CORE_COLUMNS, coreRows } = await import("../../science/validation/summary.js");
      const limits = { maxDistanceKm: maxDistance, maxTimeHours: maxTime, resolutionKm: resolution };
      const result = await validate({
        ...withProfileChoice(flags),
        againstCentres: againstCentre,
        ...limits,
        ...hooks,
        profiles,
      });
      print([
        `Occultations minus ${result.against}${result.simulated ? " (simulated)" : ""}`,
        ...accountOf(result),
        ...aligned([CORE_COLUMNS, ...coreRows(result)]),
        ...result.notes,
        "Wrote",
        ...result.files.map((file) => `  ${file}`),
        ...[result.profiles, result.others].flatMap((side) =>
          side ? lossLines(side.filesRead, side.filesUnreadable) : [],
        ),
      ]);
    },
  );
};
