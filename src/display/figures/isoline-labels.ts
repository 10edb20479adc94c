// Where the labels of isolines go: on straight stretches, spread out, and never on one another.
import { element, escapeText, linePath, px, SMALL_FONT_SIZE, textWidth } from "./svg.js";

export interface Isoline {
  words: string;
  ink: string;
  /** In pixels. */
  lines: number[][][];
}

interface Label {
  x: number;
  y: number;
  /** Half the width and height of the upright box around it. */
  reach: [number, number];
  corners: number[][];
  isoline: Isoline;
  degrees: number;
}

const STRIDE = 3;
const HALF_HEIGHT = 0.5 * SMALL_FONT_SIZE;
/** Between two labels of one value. */
const REPEAT_PX = 190;

/** Points at equal distances along a line. */
function evenly(line: number[][]): number[][] {
  const points: number[][] = [];
  let ahead = 0;
  for (const [i, [x, y]] of line.slice(1).entries()) {
    const [dx, dy] = [x - line[i][0], y - line[i][1]];
    const length = Math.hypot(dx, dy);
    for (; ahead < length; ahead += STRIDE)
      points.push([x - dx + (dx * ahead) / length, y - dy + (dy * ahead) / length]);
    ahead -= length;
  }
  return points;
}

/** Every place on a line that is straight enough, with a cost that prefers level text away from the line's ends. */
function candidatesOn(line: number[][], isoline: Isoline): { label: Label; cost: number }[] {
  const half = textWidth(isoline.words, SMALL_FONT_SIZE) / 2 + 1.5;
  const [points, span] = [evenly(line), Math.ceil(half / STRIDE) + 1];
  if (points.length < 8 * span) return [];
  return points.slice(span, -span).flatMap(([x, y], i) => {
    const [from, to] = [points[i], points[i + 2 * span]];
    const straightness = Math.hypot(to[0] - from[0], to[1] - from[1]) / (2 * span * STRIDE);
    if (straightness < 0.94) return [];
    const angle = Math.atan((to[1] - from[1]) / (to[0] - from[0]));
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const corners = [
      [-half, -HALF_HEIGHT],
      [half, -HALF_HEIGHT],
      [half, HALF_HEIGHT],
      [-half, HALF_HEIGHT],
    ].map(([along, across]) => [x + along * cos - across * sin, y + along * sin + across * cos]);
    const reach: Label["reach"] = [half * cos + HALF_HEIGHT * Math.abs(sin), half * Math.abs(sin) + HALF_HEIGHT * cos];
    const cost =
      20 * (1 - straightness) + 0.6 * Math.abs(sin) + Math.abs((i + span) / points.length - 0.5) - points.length / 200;
    return [{ label: { x, y, reach, corners, isoline, degrees: (angle * 180) / Math.PI }, cost }];
  });
}

function clash(a: Label, b: Label): boolean {
  if (a.isoline === b.isoline && Math.hypot(a.x - b.x, 2 * (a.y - b.y)) < REPEAT_PX) return true;
  return Math.abs(a.x - b.x) < a.reach[0] + b.reach[0] + 10 && Math.abs(a.y - b.y) < a.reach[1] + b.reach[1] + 6;
}

/** The labels, and as path data the gaps that they need in the lines. `isFree` says which pixels may be written on. */
export function labelIsolines(
  isolines: readonly Isoline[],
  isFree: (x: number, y: number) => boolean,
): { body: string; gaps: string } {
  const waiting = isolines.map((isoline) =>
    isoline.lines.flatMap((line) => candidatesOn(line, isoline)).sort((a, b) => b.cost - a.cost),
  );
  const labels: Label[] = [];
  const fits = (label: Label): boolean =>
    !labels.some((other) => clash(label, other)) && label.corners.every(([x, y]) => isFree(x, y));
  // Each value gets its first label before any gets a second.
  while (waiting.some(({ length }) => length > 0)) {
    for (const candidates of waiting) {
      let next = candidates.pop();
      while (next && !fits(next.label)) next = candidates.pop();
      if (next) labels.push(next.label);
    }
  }
  const written = labels.map(({ x, y, degrees, isoline: { words, ink } }) => {
    const transform = `translate(${px(x)} ${px(y)}) rotate(${Math.round(degrees)})`;
    return element("text", { transform, y: 0.36 * SMALL_FONT_SIZE, fill: ink }, escapeText(words));
  });
  return {
    body: written.length
      ? element("g", { "font-size": SMALL_FONT_SIZE, "text-anchor": "middle" }, written.join(""))
      : "",
    gaps: labels.map(({ corners }) => `${linePath(corners)}Z`).join(""),
  };
}
