// An illustrated report as one HTML page that needs nothing from elsewhere.
import { escapeText, type Figure, toSvg } from "./svg.js";

/** Every string is plain text, and is escaped. */
export type Block =
  | { heading: string; level?: 2 | 3 | 4 }
  | { paragraph: string }
  /** Set off from the text, as for "simulated" or for what is missing. */
  | { notice: string }
  | { list: readonly string[] }
  | { code: string }
  | { links: readonly { label: string; href: string }[] }
  | { table: readonly (readonly (string | number)[])[]; columns: readonly string[]; caption?: string }
  /** With `files`, one for each figure, the page links to those and does not hold the figures itself. */
  | { figures: readonly Figure[]; caption?: string; files?: readonly string[] }
  /** A list of all headings, with links. */
  | { contents: true };

const STYLE = `
body{font:16px/1.5 system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:72rem;margin:0 auto;padding:1rem;overflow-wrap:anywhere}
h1,h2,h3,h4{line-height:1.25}h2{margin-top:2.5rem;border-bottom:1px solid #ccc}
p,li,figcaption{max-width:50rem}a{color:#005a9c}
.notice{border-left:4px solid #d55e00;background:#fdf3ea;padding:.5rem .8rem}
figure{margin:1.2rem 0}figcaption,caption{color:#444;font-size:.92rem;text-align:left;margin:.4rem 0}
.panels{display:flex;flex-wrap:wrap;gap:.5rem;align-items:flex-start}.panels>*{max-width:100%}
svg,img{max-width:100%;height:auto}
.wide,pre{overflow-x:auto}pre{background:#f4f4f4;padding:.6rem}
table{border-collapse:collapse;font-variant-numeric:tabular-nums;margin:.8rem 0;overflow-wrap:normal}
th,td{padding:.2rem .7rem;border-bottom:1px solid #ddd;text-align:right}th{border-color:#1a1a1a}
th:first-child,td:first-child{text-align:left}
nav ul{list-style:none;padding:0}nav .h2{font-weight:600}nav .h3{margin-left:1.2rem}nav .h4{margin-left:2.4rem}
@media print{figure svg,figure img,table{break-inside:avoid}}
`;

function tag(name: string, words: string | number | undefined): string {
  return words === undefined ? "" : `<${name}>${escapeText(String(words))}</${name}>`;
}

function picture(figure: Figure, file?: string): string {
  if (!file) return toSvg(figure);
  const href = escapeText(encodeURI(file));
  const size = `width="${figure.width}" height="${figure.height}"`;
  return `<a href="${href}"><img src="${href}" alt="${escapeText(figure.title)}" ${size} loading="lazy"></a>\n`;
}

function markup(block: Block, index: number, all: readonly Block[]): string {
  if ("heading" in block) {
    const name = `h${block.level ?? 2}`;
    return `<${name} id="part-${index}">${escapeText(block.heading)}</${name}>`;
  }
  if ("paragraph" in block) return tag("p", block.paragraph);
  if ("notice" in block) return `<p class="notice">${escapeText(block.notice)}</p>`;
  if ("list" in block) return `<ul>${block.list.map((item) => tag("li", item)).join("")}</ul>`;
  if ("code" in block) return tag("pre", block.code);
  if ("links" in block) {
    const links = block.links.map(({ label, href }) => `<a href="${escapeText(href)}">${escapeText(label)}</a>`);
    return `<p>${links.join(" · ")}</p>`;
  }
  if ("table" in block) {
    const head = `<thead><tr>${block.columns.map((column) => tag("th", column)).join("")}</tr></thead>`;
    const rows = block.table.map((row) => `<tr>${row.map((cell) => tag("td", cell)).join("")}</tr>`);
    return `<div class="wide"><table>${tag("caption", block.caption)}${head}\n${rows.join("\n")}</table></div>`;
  }
  if ("figures" in block) {
    const pictures = block.figures.map((figure, i) => picture(figure, block.files?.[i]));
    return `<figure><div class="panels">\n${pictures.join("")}</div>${tag("figcaption", block.caption)}</figure>`;
  }
  const entries = all.map((other, i) =>
    "heading" in other
      ? `<li class="h${other.level ?? 2}"><a href="#part-${i}">${escapeText(other.heading)}</a></li>\n`
      : "",
  );
  return `<nav aria-label="Contents"><ul>\n${entries.join("")}</ul></nav>`;
}

export function reportHtml(title: string, blocks: readonly Block[]): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="champclim report">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
${tag("title", title)}
<style>${STYLE}</style>
</head>
<body>
<main>
${tag("h1", title)}
${blocks.map(markup).join("\n")}
</main>
</body>
</html>
`;
}
