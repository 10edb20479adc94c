import type { PlotOptions } from "../../commands/plot/plot.js";
import { COLUMN_WIDTHS } from "../../display/figures/look.js";
import { anyNumber, type Define, list, wholeNumber } from "../arguments.js";
import { levels, numbers, STYLE } from "../figure-options.js";

function metres(text: string): number {
  return /km$/.test(text) ? 1000 * anyNumber(text.replace(/ ?km$/, "")) : anyNumber(text.replace(/ ?m$/, ""));
}

function hectopascals(text: string): number {
  return /\d ?Pa$/.test(text) ? anyNumber(text.replace(/ ?Pa$/, "")) / 100 : anyNumber(text.replace(/ ?hPa$/, ""));
}

function pixels(text: string): number {
  if (text === "single" || text === "double") return COLUMN_WIDTHS[text];
  return /mm$/.test(text) ? Math.round((anyNumber(text.replace(/ ?mm$/, "")) * 96) / 25.4) : wholeNumber(text);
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
    .option("--fit", "fit the colour scale and height axis to what is shown, not to the whole variable")
    .option("--pole <north|south>", "a map of that polar cap, in place of the world")
    .option("--style <name>", STYLE)
    .option("--range <from,to>", "the ends of the colour scale, as -2,2", numbers)
    .option("--levels <count or edges>", "the number of colour steps, or their edges, as -1,-0.5,0,0.5,1", levels)
    .option(
      "--width <size>",
      "width of a panel: single (89 mm), double (183 mm, the default), as 120mm, or 320 to 4000 pixels",
      pixels,
    )
    .action(async (product: string, flags: Omit<PlotOptions, "product">) => {
      const { plot } = await import("../../commands/plot/plot.js");
      const { title } = await plot({ ...flags, ...hooks, product });
      print([`Wrote ${flags.out}: ${title}`]);
    });
};
