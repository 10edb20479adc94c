// The atlas as a web page, and the words that it shares with the PDF.
import type { Volume } from "./atlas-contents.js";
import { type Block, reportHtml } from "./report.js";

export const ATLAS_PDF = "atlas.pdf";

export const SIMULATED = "These figures show simulated data, not measurements.";

export const HOW_TO_READ = [
  "The chapters A.1 to A.5 follow the appendix of Gobiet (2005), and the bins and events its chapter 7.",
  "Each cell has the colour of its own value: nothing is smoothed or filled in.",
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

export function atlasHtml(volumes: readonly Volume[]): string {
  const numbered = captioner();
  const blocksOf = (volume: Volume): Block[] => [
    { heading: volumeTitle(volume) },
    ...(volume.simulated ? [SIMULATED] : []).concat(volume.missing).map((notice) => ({ notice })),
    ...volume.chapters.flatMap(({ title, plates }): Block[] => [
      { heading: title, level: 3 },
      ...plates.map(({ panels, caption }) => ({
        figures: panels.map(({ figure }) => figure),
        files: panels.map(({ name }) => `${name}.svg`),
        caption: numbered(caption),
      })),
    ]),
  ];
  return reportHtml(atlasTitle(volumes), [
    { paragraph: HOW_TO_READ },
    { links: [{ label: "The whole atlas as a PDF", href: ATLAS_PDF }] },
    { contents: true },
    ...volumes.flatMap(blocksOf),
  ]);
}
