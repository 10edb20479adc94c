// Text as a figure, to stand on a page beside drawn ones.
import { type Captions, footnote, heading, MARGIN, spokenTitle } from "./frame.js";
import { type Figure, FONT_SIZE, INK, stroke, text, wrapped } from "./svg.js";

type Sized = Captions & { width: number };

const LINE = 14;

function finished(body: string, bottom: number, captions: Sized): Figure {
  const { width } = captions;
  const foot = footnote(captions, width, bottom);
  return {
    width,
    height: Math.ceil(foot.bottom + MARGIN),
    title: spokenTitle(captions),
    body: heading(captions, width).body + body + foot.body,
  };
}

export function drawParagraphs(paragraphs: readonly string[], captions: Sized): Figure {
  const top = heading(captions, captions.width).bottom - 4;
  const lines = paragraphs.flatMap((paragraph) => wrapped(paragraph, captions.width - 2 * MARGIN));
  return finished(
    lines.map((line, i) => text(MARGIN, top + FONT_SIZE + i * LINE, line)).join(""),
    top + lines.length * LINE,
    captions,
  );
}

/** The first column names a row, or a run of rows, and the others hold numbers. Neighbours may share a `group` heading. */
export function drawTable(
  columns: readonly { heading: string; group?: string }[],
  rows: readonly string[][],
  captions: Sized,
): Figure {
  const top = heading(captions, captions.width).bottom;
  const [first, end] = [MARGIN + 80, captions.width - MARGIN];
  const rightOf = (column: number): number => first + ((end - first) * column) / (columns.length - 1);
  const baseline = (line: number): number => top + FONT_SIZE + line * LINE;
  const rule = (line: number, width: number, from = MARGIN, to = end): string =>
    stroke(`M${from} ${top + line * LINE}H${to}`, INK, width);
  const row = (cells: readonly string[], line: number): string =>
    cells
      .map((cell, i) =>
        i ? text(rightOf(i), baseline(line), cell, { anchor: "end" }) : text(MARGIN, baseline(line), cell),
      )
      .join("");
  const groups = columns.map(({ group }, i) => {
    if (!group || group === columns[i - 1]?.group) return "";
    const [from, to] = [rightOf(i - 1) + 12, rightOf(columns.findLastIndex((column) => column.group === group))];
    return text((from + to) / 2, baseline(0), group, { anchor: "middle" }) + rule(1, 0.3, from, to);
  });
  const body = [
    rule(0, 0.8),
    ...groups,
    row(
      columns.map((column) => column.heading),
      1,
    ),
    ...rows.map((cells, i) => (cells[0] ? rule(i + 2, i ? 0.3 : 0.6) : "") + row(cells, i + 2)),
    rule(rows.length + 2, 0.8),
  ];
  return finished(body.join(""), top + (rows.length + 2) * LINE, captions);
}
