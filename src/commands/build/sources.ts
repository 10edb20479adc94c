import { type LocalInputs, localInputs } from "../fetch/local-inputs.js";
import type { BuildOptions } from "./options.js";
import type { BuildSettings } from "./settings.js";

export type BuildFiles = LocalInputs<"profiles" | "reference">;

/** Providers keep these in the moist halves of their occultations. */
const MOIST = ["temperature", "specific_humidity", "pressure", "geopotential_height"];

/** Downloads, of the sources among a build's inputs, what its period and its quantities need. */
export function fetchForBuild(options: BuildOptions, { period, channels }: BuildSettings): Promise<BuildFiles> {
  const quantities = channels.flat().map(({ quantity }) => quantity);
  return localInputs(
    { ...options, settled: options.part !== undefined },
    {
      roles: { profiles: "profiles", reference: "fields" },
      dates: typeof period === "string" ? [] : [period],
      centres: { profiles: options.centres },
      moist: quantities.some((name) => MOIST.includes(name)),
      bending: quantities.includes("bending_angle"),
      fieldNames: options.fieldNames,
      isReported: !options.dryRun,
    },
  );
}
