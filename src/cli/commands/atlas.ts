import { counted } from "../../base/words.js";
import type { Define } from "../arguments.js";

export const define: Define = (command, { hooks, print }) => {
  command
    .description("draw the means and errors of each period, as a web page and a PDF")
    .argument("<products...>", "what champclim wrote, as files, folders or globs")
    .requiredOption("--out <dir>", "folder for index.html, atlas.pdf and the single SVG files")
    .action(async (products: string[], flags: { out: string }) => {
      const { atlas } = await import("../../commands/atlas/atlas.js");
      const { index, pdf, panels, pages } = await atlas({ ...flags, ...hooks, products });
      print([`Drew ${counted(panels, "panel")}. Open ${index}, or ${pdf} (${counted(pages, "page")}).`]);
    });
};
