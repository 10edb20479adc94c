// Draws a figure's SVG with PDFKit. It knows the few elements that `svg.ts` writes, and throws at anything else.
import { FONT_SIZE, INK } from "../svg.js";

type Attributes = Record<string, string>;

/** What an element inherits from the groups around it, as SVG's own defaults or those of `toSvg`. */
const INHERITED: Attributes = {
  fill: INK,
  "fill-opacity": "1",
  "fill-rule": "nonzero",
  stroke: "none",
  "stroke-opacity": "1",
  "stroke-width": "1",
  "stroke-linecap": "butt",
  "stroke-linejoin": "miter",
  "stroke-dasharray": "",
  "font-size": String(FONT_SIZE),
  "text-anchor": "start",
};
const OWN = new Set(["d", "x", "y", "width", "height", "id", "transform", "clip-path", "clip-rule"]);
const CHARACTERS: Attributes = { amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'" };
const OPERATORS: Attributes = { M: "m", L: "l", Z: "h" };
const ANCHORS: Record<string, number> = { start: 0, middle: 0.5, end: 1 };

const numbersIn = (list: string): number[] => list.split(/[ ,]+/).map(Number);

function attributesOf(written: string): Attributes {
  const pairs = [...written.matchAll(/([\w-]+)="([^"]*)"/g)].map(([, key, value]) => [key, value]);
  const unknown = pairs.find(([key]) => !(key in INHERITED || OWN.has(key)));
  if (unknown) throw new Error(`the SVG attribute ${unknown[0]} cannot be drawn in a PDF`);
  return Object.fromEntries(pairs);
}

function transform(document: PDFKit.PDFDocument, steps = ""): void {
  for (const [, name, list] of steps.matchAll(/(\w+)\(([^)]*)\)/g)) {
    const [first, second] = numbersIn(list);
    if (name === "translate") document.translate(first, second ?? 0);
    else if (name === "rotate") document.rotate(first);
    else if (name === "scale") document.scale(first, second ?? first);
    else throw new Error(`the SVG transform ${name} cannot be drawn in a PDF`);
  }
}

/** Contours are long runs of straight lines, which PDF spells almost as SVG does. PDFKit's parser is slow on them. */
function tracePath(document: PDFKit.PDFDocument, outline: string): void {
  if (/[^-\d. MLZ]/.test(outline)) document.path(outline);
  else document.addContent(outline.replace(/([MLZ])([^MLZ]*)/g, (_, verb, point) => `${point} ${OPERATORS[verb]}\n`));
}

function paintShape(document: PDFKit.PDFDocument, style: Attributes, outline: string): void {
  const [filled, stroked] = [style.fill !== "none", style.stroke !== "none"];
  if (!outline || !(filled || stroked)) return;
  const opacity = (key: string): number | undefined => (style[key] === "1" ? undefined : Number(style[key]));
  if (filled) document.fillColor(style.fill, opacity("fill-opacity"));
  if (stroked) {
    document.strokeColor(style.stroke, opacity("stroke-opacity")).lineWidth(Number(style["stroke-width"]));
    document.lineCap(style["stroke-linecap"]).lineJoin(style["stroke-linejoin"]).miterLimit(4);
    const [dash, space] = numbersIn(style["stroke-dasharray"]);
    if (dash) document.dash(dash, { space });
  }
  const rule = style["fill-rule"] === "evenodd" ? "even-odd" : "non-zero";
  tracePath(document, outline);
  if (filled && stroked) document.fillAndStroke(rule);
  else if (filled) document.fill(rule);
  else document.stroke();
}

function paintText(document: PDFKit.PDFDocument, style: Attributes, escaped: string): void {
  const words = escaped.replace(/&([#\w]+);/g, (_, name) => CHARACTERS[name]);
  document.fontSize(Number(style["font-size"])).fillColor(style.fill);
  const left = Number(style.x ?? 0) - ANCHORS[style["text-anchor"]] * document.widthOfString(words);
  document.text(words, left, Number(style.y ?? 0), { lineBreak: false, baseline: "alphabetic" });
}

/** One unit of the SVG is one of the document's present coordinates. */
export function paintSvg(document: PDFKit.PDFDocument, body: string): void {
  const groups = [INHERITED];
  const clips = new Map<string, Attributes>();
  let clipId: string | undefined;
  for (const [, closing, name, written, empty, content] of body.matchAll(/<(\/?)(\w+)([^>]*?)(\/?)>([^<]*)/g)) {
    if (closing) {
      if (name === "clipPath") clipId = undefined;
      if (name === "g" && groups.pop()) document.restore();
      continue;
    }
    const own = attributesOf(written);
    if (name === "clipPath") clipId = `url(#${own.id})`;
    if (clipId) {
      clips.set(clipId, own);
      continue;
    }
    const style = { ...groups[groups.length - 1], ...own };
    document.save();
    transform(document, own.transform);
    const clip = clips.get(own["clip-path"]);
    if (clip) document.path(clip.d ?? "").clip(clip["clip-rule"] === "evenodd" ? "even-odd" : "non-zero");
    if (name === "g" && !empty) {
      groups.push(style);
      continue;
    }
    const { x = 0, y = 0, width, height } = own;
    if (name === "path") paintShape(document, style, own.d);
    else if (name === "rect") paintShape(document, style, `M${x} ${y}h${width}v${height}H${x}Z`);
    else if (name === "text") paintText(document, style, content);
    else if (name !== "g") throw new Error(`the SVG element ${name} cannot be drawn in a PDF`);
    document.restore();
  }
}
