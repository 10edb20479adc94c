// The atlas on A4 pages. They are laid out first, so that the contents can give their numbers.
import type { Plate, Volume } from "../atlas-contents.js";
import { atlasTitle, captioner, HOW_TO_READ, SIMULATED, volumeTitle } from "../atlas-page.js";
import { FAINT_INK, type Figure, INK, shortened, wrapped } from "../svg.js";
import { openPdf, type Pdf } from "./pdf.js";

/** Lengths are in points. */
const [PAGE_WIDTH, PAGE_HEIGHT, MARGIN, TOP, BOTTOM] = [595.28, 841.89, 40, 44, 796];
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
  /** Among the pages that follow the contents. */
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

/** Narrow panels go two abreast. All are shrunk if they would otherwise be higher than `room`. */
function panelRows({ panels }: Plate, room: number): Strip[] {
  const figures = panels.map(({ figure }) => figure);
  const abreast = figures[0].width < 500 ? 2 : 1;
  const rows = figures.flatMap((_, i) => (i % abreast ? [] : [figures.slice(i, i + abreast)]));
  const heightOf = (row: Figure[]): number => Math.max(...row.map(({ height }) => height));
  const total = rows.reduce((sum, row) => sum + heightOf(row), 0);
  const zoom = Math.min((abreast > 1 ? WIDTH / 2 : 0.88 * WIDTH) / figures[0].width, room / total);
  const left = (PAGE_WIDTH - zoom * abreast * figures[0].width) / 2;
  return rows.map((row) => ({
    height: zoom * heightOf(row),
    draw(pdf: Pdf, top: number): void {
      for (const [i, figure] of row.entries())
        pdf.place(figure, left + i * zoom * figure.width, top, zoom * figure.width);
    },
  }));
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
    for (const { title, plates } of volume.chapters) {
      entries.push({ title, isVolume: false, page: pages.length });
      const strips = plates.map((plate, i) => {
        const above = stacked(i === 0 ? [...opening, words(title, 13)] : []);
        const caption = words(numbered(plate.caption), 8.5, INK, 14);
        const room = Math.max(200, BOTTOM - TOP - above.height - caption.height - 1);
        return stacked([above, ...panelRows(plate, room), caption]);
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
  const lines = body.entries.map((entry) => contentsLine(entry, () => front.length + entry.page + 1));
  const front: Page[] = flow(
    [words(title, 20, INK, 12), words(HOW_TO_READ, 9.5, INK, 22), words("Contents", 14, INK, 0), ...lines],
    title,
  );
  const pages = [...front, ...body.pages];
  const pdf = await openPdf(title);
  const { document } = pdf;
  let branch = document.outline;
  for (const [index, { footer, strips }] of pages.entries()) {
    const number = String(index + 1);
    document.addPage({ size: [PAGE_WIDTH, PAGE_HEIGHT], margin: 0 }).addNamedDestination(`page-${number}`);
    for (const entry of body.entries.filter(({ page }) => page === index - front.length)) {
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
