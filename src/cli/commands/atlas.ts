import { counted } from "../../base/words.js";
import type { AtlasOptions } from "../../commands/atlas/atlas.js";
import type { Define } from "../arguments.js";
import { byVariable, levels, numbers, STYLE } from "../figure-options.js";

export const define: Define = (command, { hooks, print }) => {
  command
    .description("draw the means and errors of each period, as a web page and a PDF")
    .argument("<products...>", "what champclim wrote, as files, folders or globs")
    .requiredOption("--out <dir>", "folder for index.html, atlas.pdf and the single SVG files")
    .option("--style <name>", STYLE)
    .option("--range <variable=from,to>", "the ends of a variable's colour scale; may be repeated", byVariable(numbers))
    .option(
      "--levels <variable=count or edges>",
      "its number of steps, or their edges; may be repeated",
      byVariable(levels),
    )
    .action(async (products: string[], flags: Omit<AtlasOptions, "products">) => {
      const { atlas } = await import("../../commands/atlas/atlas.js");
      const { index, pdf, panels, pages } = await atlas({ ...flags, ...hooks, products });
      print([`Drew ${counted(panels, "panel")}. Open ${index}, or ${pdf} (${counted(pages, "page")}).`]);
    });
};
