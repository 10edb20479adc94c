// The parts of an atlas.
import type { Product } from "../../science/climatology/product.js";
import { COLUMN_WIDTHS } from "../figures/look.js";
import { drawPanels, type PanelOptions } from "../figures/panels.js";
import type { Figure } from "../figures/svg.js";

/** A panel as it stands alone. */
export interface NamedPanel {
  /** Its file's name, without the ending. */
  name: string;
  figure: Figure;
}

/** Panels that share a caption, and the figure that they make together. It fits on one page. */
export interface Plate {
  figure: Figure;
  panels: NamedPanel[];
  caption: string;
}

export interface Chapter {
  title: string;
  plates: Plate[];
}

/** One period, or one record. */
export interface Volume {
  title: string;
  simulated: boolean;
  /** How good the period is, on one page. */
  summary?: NamedPanel;
  chapters: Chapter[];
  /** What could not be drawn, and why. */
  missing: string[];
}

/** Eight of these fill a page. */
export const SMALL_PANEL = { width: COLUMN_WIDTHS.double / 2, plotHeight: 158 };

export function panelOf(product: Product, what: string, figure: Figure): NamedPanel {
  return { name: `${product.periodName}_${product.gridName}_${what}`, figure };
}

export function plateOf(panels: NamedPanel[], caption: string, options: PanelOptions = {}): Plate {
  const figures = panels.map(({ figure }) => figure);
  const columns = Math.floor(COLUMN_WIDTHS.double / figures[0].width) || 1;
  return { panels, caption, figure: figures.length > 1 ? drawPanels(figures, { columns, ...options }) : figures[0] };
}

export function inPages<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}
