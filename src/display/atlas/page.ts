// The atlas as a web page, and the words that it shares with the PDF.

import { letterOf } from "../figures/panels.js";
import { type Block, reportHtml } from "../figures/report.js";
import type { Plate, Volume } from "./volume.js";

export const ATLAS_PDF = "atlas.pdf";

export const SIMULATED = "These figures show simulated data, not measurements.";

export const HOW_TO_READ = [
  "The chapters A.1 to A.5 follow the appendix of Gobiet (2005), and the bins and events its chapter 7.",
  "Contours are linear between the centres of cells, and never reach into a cell without data.",
  "Where a variable has a sign, its zero line is heavy and negative lines are dashed.",
  "A variable has one colour scale on a grid, in all periods.",
  "The pressure opposite an altitude is that of the standard atmosphere.",
  "Grey, hatched cells have no data, or too few profiles. The pointed ends of a colour bar stand for values beyond it.",
  "Coastlines are from Natural Earth.",
].join(" ");

export function atlasTitle(volumes: readonly Volume[]): string {
  const simulated = volumes.every((volume) => volume.simulated) ? " (simulated)" : "";
  return `Radio-occultation atlas${volumes.length === 1 ? `: ${volumes[0].title}` : ""}${simulated}`;
}

export function volumeTitle({ title, simulated }: Volume): string {
  return simulated ? `${title} (simulated)` : title;
}

/** Numbers the plates through the whole atlas, in the order of the calls. */
export function captioner(): (caption: string) => string {
  let number = 0;
  return (caption) => `Plate ${++number}. ${caption}`;
}

/** Named after its first panel, which no other plate has. */
export function plateFile({ panels }: Plate): string {
  return `${panels.length > 1 ? "plates/" : ""}${panels[0].name}.svg`;
}

export function atlasHtml(volumes: readonly Volume[]): string {
  const numbered = captioner();
  const blocksOf = (volume: Volume): Block[] => [
    { heading: volumeTitle(volume) },
    ...(volume.simulated ? [SIMULATED] : []).concat(volume.missing).map((notice) => ({ notice })),
    ...(volume.summary ? [{ figures: [volume.summary.figure], files: [`${volume.summary.name}.svg`] }] : []),
    ...volume.chapters.flatMap(({ title, plates }): Block[] => [
      { heading: title, level: 3 },
      ...plates.flatMap((plate): Block[] => {
        const links = plate.panels.map(({ name }, i) => ({
          label: `Panel ${letterOf(i)}`,
          href: encodeURI(`${name}.svg`),
        }));
        const whole = { figures: [plate.figure], files: [plateFile(plate)], caption: numbered(plate.caption) };
        return links.length > 1 ? [whole, { links }] : [whole];
      }),
    ]),
  ];
  const blocks = volumes.flatMap(blocksOf);
  // The first summary comes before the contents.
  const opening = volumes[0].summary ? blocks.findIndex((block) => "figures" in block) + 1 : 0;
  return reportHtml(atlasTitle(volumes), [
    { links: [{ label: "The whole atlas as a PDF", href: ATLAS_PDF }] },
    ...blocks.slice(0, opening),
    { paragraph: HOW_TO_READ },
    { contents: true },
    ...blocks.slice(opening),
  ]);
}
