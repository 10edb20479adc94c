// Figures as SVG text. Nothing in this folder needs Node, but for what is under `node/`.

/** A drawing that can stand alone or become a panel of another. Lengths are CSS pixels from its top left corner. */
export interface Figure {
  width: number;
  height: number;
  /** What a screen reader says. */
  title: string;
  /** SVG elements, without the root. */
  body: string;
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const INK = "#1a1a1a";
export const FAINT_INK = "#555555";
export const FONT_SIZE = 11;
/** 7.1 pt. Nothing is smaller, as journals ask. */
export const SMALL_FONT_SIZE = 9.5;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** Text that stays text in XML and HTML, in content and in attributes. What XML forbids becomes U+FFFD. */
export function escapeText(words: string): string {
  return words
    .replace(/[&<>"']/g, (character) => ENTITIES[character])
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd");
}

export function px(length: number): number {
  return Math.round(length * 100) / 100;
}

export type Attributes = Record<string, string | number | undefined>;

/** `content` is markup, and is not escaped. */
export function element(name: string, attributes: Attributes, content = ""): string {
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${typeof value === "number" ? px(value) : escapeText(String(value))}"`);
  return `<${name}${written.join("")}${content ? `>${content}</${name}>` : "/>"}`;
}

export interface TextStyle {
  size?: number;
  anchor?: "start" | "middle" | "end";
  fill?: string;
  /** Reads upwards. */
  upright?: boolean;
}

export function text(x: number, y: number, words: string, { size, anchor, fill, upright }: TextStyle = {}): string {
  if (!words) return "";
  const place = upright ? { transform: `translate(${px(x)} ${px(y)}) rotate(-90)` } : { x, y };
  return element("text", { ...place, "font-size": size, "text-anchor": anchor, fill }, escapeText(words));
}

export function stroke(d: string, colour = INK, width = 0.8, more: Attributes = {}): string {
  return d ? element("path", { d, fill: "none", stroke: colour, "stroke-width": width, ...more }) : "";
}

export function rectanglePath({ x, y, width, height }: Box): string {
  return `M${px(x)} ${px(y)}H${px(x + width)}V${px(y + height)}H${px(x)}Z`;
}

export function linePath(points: readonly (readonly number[])[]): string {
  return points.map(([x, y], i) => `${i ? "L" : "M"}${px(x)} ${px(y)}`).join("");
}

/** The stretches of a list over which every number is finite. */
export function stretches(rows: number[][]): number[][][] {
  const found: number[][][] = [[]];
  for (const row of rows) {
    if (row.every(Number.isFinite)) found[found.length - 1].push(row);
    else found.push([]);
  }
  return found.filter((stretch) => stretch.length > 0);
}

/** A line of many points, to a tenth of a pixel, without the points that lie on the way between their neighbours. */
export function leanPath(points: readonly (readonly number[])[]): string {
  let [d, fromX, fromY] = ["", 0, 0];
  for (let i = 0; i < points.length; i++) {
    const x = points[i][0];
    const y = points[i][1];
    if (i > 0 && i < points.length - 1) {
      const dx = points[i + 1][0] - fromX;
      const dy = points[i + 1][1] - fromY;
      const along = dx * (x - fromX) + dy * (y - fromY);
      const aside = dx * (y - fromY) - dy * (x - fromX);
      if (along >= 0 && along <= dx * dx + dy * dy && aside * aside < 0.01 * (dx * dx + dy * dy)) continue;
    }
    d += `${i ? "L" : "M"}${Math.round(10 * x) / 10} ${Math.round(10 * y) / 10}`;
    fromX = x;
    fromY = y;
  }
  return d;
}

/** Round dots, as one path however many they are. */
export function dots(points: readonly (readonly number[])[], colour: string, diameter: number): string {
  const d = points.map(([x, y]) => `M${px(x)} ${px(y)}h.01`).join("");
  return stroke(d, colour, diameter, { "stroke-linecap": "round" });
}

/** The id follows from the outline, so figures that share a page can share an id only if it means the same. */
export function clipped(outline: string, content: string, rule?: "evenodd"): string {
  let hash = 0;
  for (let i = 0; i < outline.length; i++) hash = (Math.imul(hash, 31) + outline.charCodeAt(i)) >>> 0;
  const id = `clip-${hash.toString(36)}${rule ?? ""}`;
  return (
    element("clipPath", { id }, element("path", { d: outline, "clip-rule": rule })) +
    element("g", { "clip-path": `url(#${id})` }, content)
  );
}

const EM_WIDTHS: [RegExp, number][] = [
  [/[ijlI.,:;'|/ ]/, 0.32],
  [/[frt()[\]!-]/, 0.41],
  [/[mwMW%@—]/, 1],
  [/[−±+=×<>&#~^≥≤]/, 0.84],
  [/[A-Z]/, 0.74],
  [/[\u2e80-\u{10ffff}]/u, 1],
];

/** Close to the width in DejaVu Sans, and seldom below it. The fonts that stand in for it are narrower. */
export function textWidth(words: string, size = FONT_SIZE): number {
  let ems = 0;
  for (const character of words) ems += EM_WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 0.63;
  return ems * size;
}

export function shortened(words: string, width: number, size = FONT_SIZE): string {
  if (textWidth(words, size) <= width) return words;
  const kept = [...words].slice(0, Math.ceil(width / size / 0.3));
  while (kept.length > 0 && textWidth(`${kept.join("")}…`, size) > width) kept.pop();
  return `${kept.join("")}…`;
}

/** Breaks at spaces. What does not fit in `most` lines ends in an ellipsis. */
export function wrapped(words: string, width: number, size = FONT_SIZE, most = 4): string[] {
  const lines: string[] = [];
  for (const word of words.split(/\s+/).filter(Boolean)) {
    const last = lines.length - 1;
    if (last >= 0 && (lines.length === most || textWidth(`${lines[last]} ${word}`, size) <= width)) {
      lines[last] += ` ${word}`;
    } else lines.push(word);
  }
  return lines.map((line) => shortened(line, width, size));
}

/** A whole SVG document, which can also be put inside HTML as it is. */
export function toSvg({ width, height, title, body }: Figure): string {
  const root = {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${px(width)} ${px(height)}`,
    role: "img",
    "font-family": "DejaVu Sans, Verdana, sans-serif",
    "font-size": FONT_SIZE,
    fill: INK,
  };
  const paper = element("rect", { width, height, fill: "#ffffff" });
  return `${element("svg", root, `<title>${escapeText(title)}</title>${paper}${body}`)}\n`;
}
