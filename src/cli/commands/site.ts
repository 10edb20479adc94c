import { counted } from "../../base/words.js";
import { sizeText } from "../../display/site/catalogue.js";
import { type Define, JOBS, wholeNumber } from "../arguments.js";

export const define: Define = (command, { hooks, print }) => {
  command
    .description("write a static site to browse products and download them")
    .argument("<products...>", "products, records or comparisons, as files, folders or globs")
    .requiredOption("--out <dir>", "folder for the site")
    .option("--title <text>", "the heading of every page")
    .option("--url <address>", "where the site will stand, for its citation and catalogue")
    .option("--jobs <n>", JOBS, wholeNumber)
    .action(async (products: string[], flags: { out: string; title?: string; url?: string; jobs?: number }) => {
      const { site } = await import("../../commands/site/site.js");
      const result = await site({ ...flags, ...hooks, products });
      const size = sizeText(result.bytes).replace("\u00a0", " ");
      print([
        `Wrote a site of ${counted(result.products.length, "product")} (${size} of downloads) to ${flags.out}`,
        `Look at it with: champclim serve ${flags.out}`,
      ]);
    });
};
