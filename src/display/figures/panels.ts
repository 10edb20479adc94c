import { type Captions, footnote, heading, spokenTitle } from "./frame.js";
import { element, type Figure, px } from "./svg.js";

export interface PanelOptions extends Omit<Captions, "width"> {
  /** All in one row by default. */
  columns?: number;
}

/** Several figures as one, row by row. */
export function drawPanels(panels: readonly Figure[], options: PanelOptions = {}): Figure {
  const { columns = panels.length } = options;
  const rows = Array.from({ length: Math.ceil(panels.length / columns) }, (_, i) =>
    panels.slice(i * columns, (i + 1) * columns),
  );
  const width = Math.max(1, ...rows.map((row) => row.reduce((sum, panel) => sum + panel.width, 0)));
  const title = spokenTitle(options);
  let { body, bottom } = title ? heading(options, width, 16) : { body: "", bottom: 0 };
  for (const row of rows) {
    let left = 0;
    for (const panel of row) {
      body += element("g", { transform: `translate(${px(left)} ${px(bottom)})` }, panel.body);
      left += panel.width;
    }
    bottom += Math.max(...row.map(({ height }) => height));
  }
  const foot = options.note ? footnote(options, width, bottom) : { body: "", bottom };
  return {
    width,
    height: Math.ceil(foot.bottom),
    title: title || panels.map((panel) => panel.title).join("; "),
    body: body + foot.body,
  };
}
