import type { PlotOptions } from "../../commands/plot/plot.js";
import { anyNumber, type Define, list, wholeNumber } from "../arguments.js";

function metres(text: string): number {
  return /km$/.test(text) ? 1000 * anyNumber(text.replace(/ ?km$/, "")) : anyNumber(text.replace(/ ?m$/, ""));
}

function hectopascals(text: string): number {
  return /\d ?Pa$/.test(text) ? anyNumber(text.replace(/ ?Pa$/, "")) / 100 : anyNumber(text.replace(/ ?hPa$/, ""));
}

export const define: Define = (command, { hooks, print }) => {
  command
    .description("draw a variable of a product as a section, map, profile or series")
    .argument("<product>", "a NetCDF file or Zarr store that champclim wrote")
    .requiredOption("--variable <names>", "what to draw; several give one panel each", list)
    .requiredOption("--out <file>", "the figure, ending in .svg, .png or .pdf")
    .option("--lon <degrees>", "a section at this longitude", anyNumber)
    .option("--altitude <metres>", "a map at this altitude, as 20000 or 20km", metres)
    .option("--pressure <hPa>", "a map at this pressure level", hectopascals)
    .option("--lat <degrees>", "a profile at this latitude", anyNumber)
    .option("--time <period>", "one time of a record, as 2003-07 or JJA2003")
    .option("--fit", "fit the colour scale and the height axis to what is shown")
    .option("--width <pixels>", "width of a panel", wholeNumber)
    .action(async (product: string, flags: Omit<PlotOptions, "product">) => {
      const { plot } = await import("../../commands/plot/plot.js");
      const { title } = await plot({ ...flags, ...hooks, product });
      print([`Wrote ${flags.out}: ${title}`]);
    });
};
