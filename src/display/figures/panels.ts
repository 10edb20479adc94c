// A drawing with its heading, colour bar and note: alone, or as one of several that share them.
import type { ColourScale } from "./colours.js";
import { type Captions, footnote, heading, type Part, spokenTitle } from "./frame.js";
import { colourBar } from "./shading.js";
import { element, type Figure, px } from "./svg.js";

/** A figure that can be taken apart again, to stand among others. */
export interface Panel extends Figure {
  parts: { drawing: Part; captions: Captions; scale?: ColourScale };
}

export interface PanelOptions extends Omit<Captions, "width"> {
  /** All in one row by default. */
  columns?: number;
}

const WIDEST_BAR = 560;

/** Where a drawing starts, below its heading. */
export function topOf(captions: Captions, width: number): number {
  return heading(captions, width).bottom;
}

function barAt(scale: ColourScale | undefined, width: number, top: number): Part {
  const length = Math.min(width - 32, WIDEST_BAR);
  return scale ? colourBar(scale, (width - length) / 2 + 4, length, top) : { body: "", bottom: top };
}

export function captioned(drawing: Part, captions: Captions, width: number, scale?: ColourScale): Panel {
  const bar = barAt(scale, width, drawing.bottom);
  const foot = footnote(captions, width, bar.bottom);
  return {
    width,
    height: Math.ceil(foot.bottom),
    title: spokenTitle(captions),
    body: heading(captions, width).body + drawing.body + bar.body + foot.body,
    parts: { drawing, captions, scale },
  };
}

const isPanel = (figure: Figure): figure is Panel => "parts" in figure;
const moved = (body: string, x: number, y: number): string =>
  element("g", { transform: `translate(${px(x)} ${px(y)})` }, body);
export const letterOf = (index: number): string =>
  (index < 26 ? "" : letterOf(Math.floor(index / 26) - 1)) + String.fromCharCode(97 + (index % 26));
const phrasesOf = ({ subtitle }: Captions): string[] => subtitle?.split(", ") ?? [];

/** What all panels have alike is said once: their title, the phrases of their subtitles, and their colour scale. */
function sharedBy(parts: Panel["parts"][]): { title?: string; phrases: string[]; scale?: ColourScale } {
  const scales = parts.flatMap(({ scale }) => scale ?? []);
  const [first] = parts;
  return {
    title:
      parts.length > 1 && parts.every(({ captions }) => captions.title === first.captions.title)
        ? first.captions.title
        : undefined,
    phrases: phrasesOf(first?.captions ?? {}).filter((phrase) =>
      parts.every(({ captions }) => phrasesOf(captions).includes(phrase)),
    ),
    scale:
      scales.length > 1 && new Set(scales.map((scale) => JSON.stringify(scale))).size === 1 ? scales[0] : undefined,
  };
}

/** Several figures as one, row by row. Panels are lettered, and their notes gathered at the foot. */
export function drawPanels(figures: readonly Figure[], options: PanelOptions = {}): Figure {
  const { columns = figures.length } = options;
  const rows = Array.from({ length: Math.ceil(figures.length / columns) }, (_, i) =>
    figures.slice(i * columns, (i + 1) * columns),
  );
  const width = Math.max(1, ...rows.map((row) => row.reduce((sum, figure) => sum + figure.width, 0)));
  const panels = figures.filter(isPanel);
  const shared = sharedBy(panels.map(({ parts }) => parts));
  const said = [options.title && shared.title, options.subtitle, shared.phrases.join(", ")].filter(Boolean);
  const captions = { title: options.title ?? shared.title, subtitle: said.join(". ") };
  const headingOf = (panel: Panel): Part => {
    const own = panel.parts.captions;
    const rest = phrasesOf(own).filter((phrase) => !shared.phrases.includes(phrase));
    const [first = "", second] = [shared.title ? "" : own.title, rest.join(", ")].filter(Boolean);
    const letter = panels.length > 1 ? `(${letterOf(panels.indexOf(panel))}) ` : "";
    return heading({ title: letter + first, subtitle: second }, panel.width, 11);
  };
  let { body, bottom } = spokenTitle(captions) ? heading(captions, width, 13) : { body: "", bottom: 0 };
  for (const row of rows) {
    const top = Math.max(0, ...row.filter(isPanel).map((panel) => headingOf(panel).bottom));
    let [left, height] = [0, 0];
    for (const figure of row) {
      let whole: Part = { body: figure.body, bottom: figure.height };
      if (isPanel(figure)) {
        const { drawing, captions: own, scale } = figure.parts;
        const bar = barAt(shared.scale ? undefined : scale, figure.width, drawing.bottom);
        const shift = top - topOf(own, figure.width);
        whole = { body: headingOf(figure).body + moved(drawing.body + bar.body, 0, shift), bottom: bar.bottom + shift };
      }
      body += moved(whole.body, left, bottom);
      [left, height] = [left + figure.width, Math.max(height, whole.bottom)];
    }
    bottom += height;
  }
  const bar = barAt(shared.scale, width, bottom);
  const notes = [options.note, ...panels.map(({ parts }) => parts.captions.note)].flatMap(
    (note) => note?.split(/(?<=\.) (?=[A-Z])/) ?? [],
  );
  const foot = footnote({ note: [...new Set(notes)].join(" ").trim() }, width, bar.bottom);
  return {
    width,
    height: Math.ceil(foot.bottom),
    title: options.title ? spokenTitle(options) : figures.map(({ title }) => title).join("; "),
    body: body + bar.body + foot.body,
  };
}
