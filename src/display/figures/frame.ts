// What surrounds the data of a figure: its heading, axes and note.
import { type Axis, fractionAlong, type Tick, ticksOf, valueAlong } from "./axes.js";
import {
  type Box,
  FAINT_INK,
  FONT_SIZE,
  INK,
  px,
  rectanglePath,
  SMALL_FONT_SIZE,
  shortened,
  stroke,
  text,
  textWidth,
  wrapped,
} from "./svg.js";

export interface Captions {
  title?: string;
  /** A smaller line below the title. */
  subtitle?: string;
  /** Small print at the foot. */
  note?: string;
  /** Of the whole figure. */
  width?: number;
}

/** Some markup, and the height at which the next part can start. */
export interface Part {
  body: string;
  bottom: number;
}

export const MARGIN = 8;

function lines(words: string, width: number, top: number, size: number, fill?: string): Part {
  const all = wrapped(words, width - 2 * MARGIN, size, size < FONT_SIZE ? 8 : 3);
  const line = (content: string, i: number): string =>
    text(MARGIN, top + size * (1 + 1.3 * i), content, { size, fill });
  return { body: all.map(line).join(""), bottom: top + 1.3 * size * all.length };
}

export function heading({ title = "", subtitle = "" }: Captions, width: number, size = 12): Part {
  const first = lines(title, width, MARGIN / 2, size);
  const second = lines(subtitle, width, first.bottom + 1, FONT_SIZE, FAINT_INK);
  return { body: first.body + second.body, bottom: second.bottom + 6 };
}

export function footnote({ note = "" }: Captions, width: number, top: number): Part {
  const { body, bottom } = lines(note, width, top + (note ? 4 : 0), SMALL_FONT_SIZE, FAINT_INK);
  return { body, bottom: bottom + MARGIN / 2 };
}

export function spokenTitle({ title, subtitle }: Captions): string {
  return [title, subtitle].filter(Boolean).join(". ");
}

/** Between values and the pixels of the figure. */
export interface Placing {
  /** The area inside the axes. */
  plot: Box;
  xOf(value: number): number;
  yOf(value: number): number;
  /** The values of both axes at a pixel, or nothing outside them. */
  valuesAt(x: number, y: number): [number, number] | undefined;
}

export interface Frame extends Part {
  placing: Placing;
  gridLines: string;
}

/** Two axes around an area `height` high, whose top is at `top` in a figure `width` wide. */
export function frame(x: Axis, y: Axis, width: number, top: number, height: number): Frame {
  const yTicks = ticksOf(y, height, false);
  const opposite = y.opposite ? ticksOf({ ...y, ticks: y.opposite.ticks }, height, false) : [];
  const room = (ticks: Tick[]): number => MARGIN + 21 + Math.max(14, ...ticks.map(({ label }) => textWidth(label)));
  const [left, right] = [room(yTicks), y.opposite ? room(opposite) - 4 : 20];
  const plot = { x: Math.round(left), y: Math.round(top), width: Math.round(width - left - right), height };
  const end = plot.x + plot.width;
  const xTicks = ticksOf(x, plot.width, true);
  const base = plot.y + height;
  const xOf = (value: number): number => plot.x + plot.width * fractionAlong(x, value);
  const yOf = (value: number): number => base - height * fractionAlong(y, value);
  const valuesAt = (atX: number, atY: number): [number, number] | undefined => {
    const [across, up] = [(atX - plot.x) / plot.width, (base - atY) / height];
    return across >= 0 && across <= 1 && up >= 0 && up <= 1 ? [valueAlong(x, across), valueAlong(y, up)] : undefined;
  };
  const marks = [
    ...xTicks.map(({ value, label }) => `M${px(xOf(value))} ${px(base)}v${label ? 5 : 3}`),
    ...yTicks.map(({ value, label }) => `M${plot.x} ${px(yOf(value))}h${label ? -5 : -3}`),
    ...opposite.map(({ value, label }) => `M${end} ${px(yOf(value))}h${label ? 5 : 3}`),
  ];
  const gridLines = [
    ...xTicks.map(({ value, label }) => (label ? `M${px(xOf(value))} ${plot.y}V${px(base)}` : "")),
    ...yTicks.map(({ value, label }) => (label ? `M${plot.x} ${px(yOf(value))}h${plot.width}` : "")),
  ];
  const inside = (at: number, label: string): number => Math.min(at, width - 2 - textWidth(label) / 2);
  const upright = (at: number, label: string): string =>
    text(at, plot.y + height / 2, shortened(label, height + 30), { anchor: "middle", upright: true });
  const body = [
    stroke(rectanglePath(plot) + marks.join(""), INK),
    ...xTicks.map(({ value, label }) => text(inside(xOf(value), label), base + 17, label, { anchor: "middle" })),
    ...yTicks.map(({ value, label }) => text(plot.x - 7, yOf(value) + 4, label, { anchor: "end" })),
    text(plot.x + plot.width / 2, base + 31, shortened(x.label, plot.width + 50), { anchor: "middle" }),
    ...opposite.map(({ value, label }) => text(end + 7, yOf(value) + 4, label)),
    upright(MARGIN + 9, y.label),
    upright(width - 6, y.opposite?.label ?? ""),
  ];
  return {
    body: body.join(""),
    bottom: base + (x.label ? 35 : 22),
    placing: { plot, xOf, yOf, valuesAt },
    gridLines: gridLines.join(""),
  };
}
