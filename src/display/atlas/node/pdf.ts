// The atlas on A4 pages. They are laid out first, so that the contents can give their numbers.

import { openPdf, type Pdf, POINTS_PER_PIXEL } from "../../figures/node/pdf.js";
import { FAINT_INK, type Figure, INK, shortened, wrapped } from "../../figures/svg.js";
import { atlasTitle, captioner, HOW_TO_READ, SIMULATED, volumeTitle } from "../page.js";
import type { Volume } from "../volume.js";

/** Lengths are in points. */
const [PAGE_WIDTH, PAGE_HEIGHT, MARGIN, TOP, BOTTOM] = [595.28, 841.89, 38, 36, 800];
const WIDTH = PAGE_WIDTH - 2 * MARGIN;
const LINE = 1.35;

/** A strip across a page, which is never split. */
interface Strip {
  height: number;
  draw(pdf: Pdf, top: number): void;
}

interface Page {
  footer: string;
  strips: Strip[];
}

interface Entry {
  title: string;
  isVolume: boolean;
  /** Among the pages, without those of the contents. */
  page: number;
}

function words(content: string, size: number, colour = INK, after = 8): Strip {
  const lines = wrapped(content, WIDTH, size, 12);
  return {
    height: lines.length * size * LINE + after,
    draw({ document }: Pdf, top: number): void {
      document.fontSize(size).fillColor(colour);
      for (const [i, line] of lines.entries()) document.text(line, MARGIN, top + i * size * LINE, { lineBreak: false });
    },
  };
}

function stacked(strips: Strip[]): Strip {
  return {
    height: strips.reduce((sum, { height }) => sum + height, 0),
    draw(pdf: Pdf, top: number): void {
      let at = top;
      for (const strip of strips) {
        strip.draw(pdf, at);
        at += strip.height;
      }
    },
  };
}

/** At its true size, unless it would be higher than `room`. */
function placed(figure: Figure, room: number): Strip {
  const zoom = Math.min(POINTS_PER_PIXEL, room / figure.height);
  const width = zoom * figure.width;
  return { height: zoom * figure.height, draw: (pdf, top) => pdf.place(figure, (PAGE_WIDTH - width) / 2, top, width) };
}

function flow(strips: Strip[], footer: string): Page[] {
  const pages: Page[] = [];
  let used = Number.POSITIVE_INFINITY;
  for (const strip of strips) {
    if (used + strip.height > BOTTOM - TOP) {
      pages.push({ footer, strips: [] });
      used = 0;
    }
    pages[pages.length - 1].strips.push(strip);
    used += strip.height;
  }
  return pages;
}

function bodyOf(volumes: readonly Volume[]): { pages: Page[]; entries: Entry[] } {
  const [pages, entries]: [Page[], Entry[]] = [[], []];
  const numbered = captioner();
  for (const volume of volumes) {
    const name = volumeTitle(volume);
    entries.push({ title: name, isVolume: true, page: pages.length });
    const notices = [...(volume.simulated ? [SIMULATED] : []), ...volume.missing];
    let opening = [words(name, 17), ...notices.map((notice) => words(notice, 9, "#a03c00", 5))];
    if (volume.summary) {
      const above = stacked(opening);
      pages.push({ footer: name, strips: [above, placed(volume.summary.figure, BOTTOM - TOP - above.height)] });
      opening = [];
    }
    for (const { title, plates } of volume.chapters) {
      entries.push({ title, isVolume: false, page: pages.length });
      const strips = plates.map((plate, i) => {
        const above = stacked(i === 0 ? [...opening, words(title, 13, INK, 2)] : []);
        const caption = words(numbered(plate.caption), 8.5, INK, 10);
        const room = Math.max(200, BOTTOM - TOP - above.height - caption.height - 1);
        return stacked([above, placed(plate.figure, room), caption]);
      });
      pages.push(...flow(strips, `${name} · ${title}`));
      opening = [];
    }
    pages.push(...flow(opening, name));
  }
  return { pages, entries };
}

function contentsLine({ title, isVolume }: Entry, number: () => number): Strip {
  const [size, indent, above] = isVolume ? [11, 0, 10] : [10, 16, 0];
  return {
    height: above + 16,
    draw({ document }: Pdf, top: number): void {
      const page = String(number());
      document.fontSize(size).fillColor(INK);
      document.text(shortened(title, WIDTH - 60, size), MARGIN + indent, top + above, { lineBreak: false });
      document.text(page, MARGIN + WIDTH - document.widthOfString(page), top + above, { lineBreak: false });
      const rule = top + above + 14;
      document
        .moveTo(MARGIN + indent, rule)
        .lineTo(MARGIN + WIDTH, rule)
        .lineWidth(0.3)
        .stroke("#cccccc");
      document.goTo(MARGIN, top + above, WIDTH, 14, `page-${page}`);
    },
  };
}

export async function atlasPdf(
  volumes: readonly Volume[],
  onPage: (done: number, total: number) => void,
): Promise<{ bytes: Uint8Array; pages: number }> {
  const title = atlasTitle(volumes);
  const body = bodyOf(volumes);
  // The first summary comes before the contents.
  const opening = volumes[0].summary ? 1 : 0;
  const indexOf = ({ page }: Entry): number => (page < opening ? page : page + front.length);
  const lines = body.entries.map((entry) => contentsLine(entry, () => indexOf(entry) + 1));
  const front: Page[] = flow(
    [words(title, 20, INK, 12), words(HOW_TO_READ, 9.5, INK, 22), words("Contents", 14, INK, 0), ...lines],
    title,
  );
  const pages = body.pages.toSpliced(opening, 0, ...front);
  const pdf = await openPdf(title);
  const { document } = pdf;
  let branch = document.outline;
  for (const [index, { footer, strips }] of pages.entries()) {
    const number = String(index + 1);
    document.addPage({ size: [PAGE_WIDTH, PAGE_HEIGHT], margin: 0 }).addNamedDestination(`page-${number}`);
    for (const entry of body.entries.filter((one) => indexOf(one) === index)) {
      if (entry.isVolume) branch = document.outline.addItem(entry.title);
      else branch.addItem(entry.title);
    }
    stacked(strips).draw(pdf, TOP);
    words(shortened(footer, WIDTH - 40, 8), 8, FAINT_INK).draw(pdf, BOTTOM + 12);
    document.text(number, MARGIN + WIDTH - document.widthOfString(number), BOTTOM + 12, { lineBreak: false });
    onPage(index + 1, pages.length);
    // Lets the finished pages flow out, and an interrupt in.
    await new Promise(setImmediate);
  }
  return { bytes: await pdf.finish(), pages: pages.length };
}
