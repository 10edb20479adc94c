import type { DemoResult } from "../../commands/demo/demo.js";
import { PLANTED } from "../../science/simulation/planted.js";
import { type Define, JOBS, wholeNumber } from "../arguments.js";
import { buildSummary } from "../summary.js";

/** As a shell would take it. */
const quoted = (path: string): string => (/^[\w./:@+-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`);

function demoSummary(result: DemoResult): string[] {
  const { bias_mean, random_error_mean } = result.reports[0].core_errors["zonal-18"].dry_temperature_K;
  return [
    ...buildSummary(result),
    `All of this is simulated. Planted in dry temperature: a bias of ${PLANTED.biasK.toFixed(2)} K and noise of ${PLANTED.noiseK.toFixed(2)} K.`,
    `Recovered on zonal-18, 10 to 30 km: a bias of ${bias_mean?.toFixed(2)} K and noise of ${random_error_mean?.toFixed(2)} K.`,
    `To see the atlas, open ${result.atlas} in a browser, or ${result.atlasPdf}.`,
    `To browse the site, run: champclim serve ${quoted(result.site)}`,
  ];
}

export const define: Define = (command, { hooks, print }) => {
  command
    .description("simulate a CHAMP-like season, then build it, and make its atlas and site")
    .option("--out <dir>", "folder for the simulated input and the results (default: champclim-demo)")
    .option("--jobs <n>", JOBS, wholeNumber)
    .action(async (flags: { out?: string; jobs?: number }) => {
      const { demo } = await import("../../commands/demo/demo.js");
      print(demoSummary(await demo({ ...flags, ...hooks })));
    });
};
