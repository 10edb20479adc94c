// The pages of a site. All but the explorer are whole without scripts.
import { isoDate } from "../../base/time.js";
import { counted } from "../../base/words.js";
import { byQuantity } from "../../science/trends/names.js";
import {
  type Download,
  type FieldDescription,
  type Listed,
  labelOf,
  PRODUCTS_FOLDER,
  sizeText,
  textOf,
  unitOf,
  verticalAxisOf,
} from "./catalogue.js";
import { type Html, html } from "./html.js";
import { EVERYWHERE, limitsOf } from "./limits.js";
import { compareLine, forModel, meanForModel, xarrayDifference } from "./model.js";
import { cdoLine, citationOf, METHOD_CITATION, xarrayLines } from "./snippets.js";

export interface SiteDescription {
  title: string;
  /** The address at which it will stand, ending in a slash. Empty if that is not known. */
  url: string;
  products: Listed[];
  /** Changes with the script and the style sheet. */
  revision: string;
}

const PAGES = {
  "index.html": "Explore",
  "downloads.html": "Download",
  "model.html": "Compare your model",
  "about.html": "About the data",
};
export type PageName = keyof typeof PAGES;

const POLICY = "default-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; object-src 'none'";

const distinct = (products: Listed[], attribute: string): string[] =>
  [...new Set(products.map((product) => textOf(product, attribute)))].filter(Boolean);

export function byGrid(products: Listed[]): [string, Listed[]][] {
  const grids = [...new Set(products.map(({ grid }) => grid))];
  return grids.map((grid) => [grid, products.filter((product) => product.grid === grid)]);
}

export function spanOf(products: Listed[]): [number, number] {
  return [
    Math.min(...products.map(({ times }) => times[0].startMs)),
    Math.max(...products.map(({ times }) => times[times.length - 1].endMs)),
  ];
}

function daysOf(products: Listed[]): string {
  const [startMs, endMs] = spanOf(products);
  return `${isoDate(startMs)} to ${isoDate(endMs - 1)}`;
}

function page(name: PageName, { title, products, revision }: SiteDescription, body: Html): string {
  const simulated = products.filter((product) => product.simulated).length;
  const links = Object.entries(PAGES).map(
    ([file, label]) => html`<a href="${file}"${file === name && html` aria-current="page"`}>${label}</a>`,
  );
  const credits = ["institution", "license"].flatMap((attribute) => distinct(products, attribute));
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="description" content="Gridded climatologies from GNSS radio occultation, ${daysOf(products)}">
<title>${PAGES[name]} · ${title}</title>
<link rel="icon" href="assets/icon.svg">
<link rel="stylesheet" href="assets/site.css?v=${revision}">
<script defer src="assets/${name === "index.html" ? "explorer" : "copy"}.js?v=${revision}"></script>
</head>
<body>
<a class="skip" href="#main">Skip to the content</a>
<header><h1>${title}</h1><nav aria-label="Pages">${links}</nav></header>
${
  simulated > 0 &&
  html`<p class="simulated">${simulated === products.length ? "These products are" : "Some of these products are"} made from simulated data.</p>`
}
<main id="main">${body}</main>
<footer>${credits.map((credit) => html`<span>${credit}</span>`)}
<span>Made with champclim, after Gobiet (2005)</span></footer>
</body>
</html>
`.source;
}

function copyable(label: string, id: string, text = ""): Html {
  return html`<div class="copyable"><h3>${label}</h3>
<button type="button" data-copy="${id}" aria-label="Copy: ${label}" hidden>Copy</button>
<pre id="${id}">${text}</pre></div>`;
}

function explorer(): Html {
  const choice = (id: string, label: string): Html =>
    html`<div id="${id}-control"><label for="${id}">${label}</label><select id="${id}"></select></div>`;
  const figure = (id: string): Html => html`<figure id="${id}" hidden>
<div class="drawing" tabindex="0" role="application" aria-describedby="keys"></div>
<figcaption><span></span>${["CSV", "SVG", "PNG"].map(
    (format) => html`<button type="button" data-save="${format}">${format}</button>`,
  )}</figcaption></figure>`;
  return html`<p id="status" role="status">The explorer needs JavaScript and a web server, such as <code>champclim serve</code>.
The <a href="downloads.html">downloads</a> need neither.</p>
<div id="explorer" hidden>
<div class="controls">${[
    choice("grid", "Grid"),
    choice("period", "Period"),
    choice("quantity", "Quantity"),
    choice("field", "Field"),
  ]}</div>
<div class="controls">${[
    choice("time", "Time"),
    choice("level", "Level"),
    choice("lat", "Latitude"),
    choice("lon", "Longitude"),
  ]}</div>
<p id="keys" class="hint">Point at a cell to read it. Click or tap it, or use the arrow keys, to move all figures there.</p>
<div class="figures">${["section", "map", "history", "series", "profile"].map(figure)}
<section id="cell" aria-live="polite"></section></div>
<div id="tip" hidden></div>
<div class="columns">
<section><h2>What this is</h2><div id="meaning"></div></section>
<section><h2>Take it with you</h2><p id="files"></p>
${[copyable("xarray", "xarray"), copyable("CDO", "cdo"), copyable("Citation", "citation")]}</section>
</div>
</div>`;
}

function downloads({ title, url, products }: SiteDescription): Html {
  const link = ({ name, bytes }: Download, format: string): Html =>
    html`<td><a href="${PRODUCTS_FOLDER}/${name}" download aria-label="${name}">${format}</a> <span class="size">${sizeText(bytes)}</span></td>`;
  const row = (product: Listed): Html => {
    const view = new URLSearchParams({ grid: product.grid, period: product.period });
    return html`<tr><th scope="row"><a href="index.html?${String(view)}">${product.period}</a>${product.simulated && " (simulated)"}</th>
<td class="wide">${daysOf([product])}</td>${link(product.netcdf, ".nc")}${link(product.zarr, ".zarr.zip")}</tr>`;
  };
  const [first] = products;
  const [mean] = byQuantity(Object.keys(first.fields)).values().next().value ?? [];
  const variable = meanForModel(first, mean);
  const levels = first.axes[verticalAxisOf(first.fields[variable]) ?? ""];
  const newest = products.reduce((a, b) => (textOf(b, "date_created") > textOf(a, "date_created") ? b : a));
  const named = `${title}, ${daysOf(products)}${products.some(({ simulated }) => simulated) ? " (simulated)" : ""}`;
  return html`<h2>Files</h2>
<p>Both formats hold the same values. <a href="${PRODUCTS_FOLDER}/SHA256SUMS" download>SHA256SUMS</a> has their checksums, and the
<a href="stac/catalog.json">STAC catalogue</a> lists them for programs.</p>
${byGrid(products).map(
  ([grid, listed]) => html`<details${listed.length <= 24 && html` open`}>
<summary>${grid}: ${counted(listed.length, "product")}, ${daysOf(listed)}</summary>
<table><thead><tr><th scope="col">Period</th><th scope="col" class="wide">Days</th><th scope="col">NetCDF</th><th scope="col">Zipped Zarr</th></tr></thead>
<tbody>${listed.map(row)}</tbody></table></details>`,
)}
<h2>Use them</h2>
<p>These lines take <code>${variable}</code>${variable !== mean && ", the mean to set beside a model"}.
The levels of a model may run the other way: see <a href="model.html">Compare your model</a>.</p>
${[
  copyable("Check what you downloaded", "check", "sha256sum --check --ignore-missing SHA256SUMS"),
  copyable("xarray", "xarray", xarrayLines(first.id, variable)),
  copyable(
    "xarray, from the zipped Zarr",
    "zip",
    `import xarray as xr, zarr\nds = xr.open_zarr(zarr.storage.ZipStore("${first.zarr.name}", mode="r"))`,
  ),
  url !== "" &&
    copyable("xarray, without a download", "remote", `ds = xr.open_zarr("${url}${PRODUCTS_FOLDER}/${first.id}.zarr")`),
  copyable("CDO", "cdo", cdoLine(first.id, variable, levels?.[levels.length >> 1])),
]}
<h2>Cite them</h2>
${[copyable("The data", "citation", citationOf(newest, named, url)), copyable("The method", "method", METHOD_CITATION)]}
<p>Please also credit the makers of the occultation profiles and of the reference.</p>`;
}

function model({ products }: SiteDescription): Html {
  const chosen = forModel(products);
  if (!chosen)
    return html`<h2>Compare your model</h2>
<p>This site has no temperature of single periods, which is what <code>champclim compare</code> takes.</p>`;
  const { product, variable, axis } = chosen;
  return html`<h2>Which variable</h2>
<p>Use <code>${variable}</code> on the grid ${product.grid}.
${
  variable.endsWith("_corrected")
    ? "It is corrected for where and when the occultations fell, so it stands for the whole bin and period, as a model's mean does."
    : "It is not corrected for where and when the occultations fell, so a difference from a model holds that sampling error too."
}
${
  variable.startsWith("dry_") &&
  "Dry temperature is the air's temperature only where moisture does not matter: from about 14 km (150 hPa) up in the tropics, and from 10 km near the poles. Lower down it must meet the model's dry temperature, which needs its humidity."
}</p>
<h2>With one command</h2>
<p><a href="downloads.html">Download</a> the NetCDF files of your periods into a folder. champclim puts the model on their bins, levels and periods.
${axis === "plev" ? "Monthly temperature on pressure levels is enough." : "It needs temperature and geopotential height, and humidity for the troposphere."}
Give several models or members to see their spread.</p>
${copyable("champclim", "compare", compareLine(chosen))}
<p>It writes each period's difference, <b>occultations minus model</b>, with its uncertainty; the mean differences and their trends
by region and layer in <code>regions.csv</code>; and figures of both.</p>
<h2>With xarray</h2>
<p>This gives the zonal mean difference for one period of whole months, from a global model with CMIP's names.</p>
${copyable("xarray", "xarray", xarrayDifference(chosen))}
<p>A model that runs freely has its own weather, ENSO and QBO. Judge it by many years, or by the spread of its members.</p>`;
}

function about({ products }: SiteDescription): Html {
  const fields = new Map<string, FieldDescription>(products.flatMap((product) => Object.entries(product.fields)));
  const names = [...fields.keys()];
  const row = (name: string): Html => {
    const field = fields.get(name) as FieldDescription;
    const unit = unitOf(field, name);
    return html`<dt><code>${name}</code></dt><dd><b>${labelOf(field, name)}${unit && `, ${unit}`}.</b> ${textOf(field, "comment")}</dd>`;
  };
  const facts = Object.entries({
    Creator: "creator_name",
    Contact: "creator_email",
    Institution: "institution",
    Licence: "license",
    Acknowledgement: "acknowledgement",
    Source: "source",
    Receivers: "platform",
    Comment: "comment",
  }).flatMap(([label, attribute]) => {
    const texts = distinct(products, attribute);
    return texts.length > 0 ? html`<dt>${label}</dt><dd>${texts.join("; ")}</dd>` : [];
  });
  return html`<h2>The products</h2>
<p>A radio occultation sounds the atmosphere with the signal of a navigation satellite as it rises or sets behind the Earth.
These products average such profiles in bins of latitude, longitude and time.</p>
<dl>${byGrid(products).map(
    ([grid, listed]) => html`<dt>${grid}</dt><dd>${daysOf(listed)}. ${textOf(listed[0], "summary")}</dd>`,
  )}${facts}</dl>
<h2>Where not to trust them</h2>
<dl><dt>Everywhere</dt><dd>${EVERYWHERE}</dd>
${limitsOf(names).map(({ subject, text }) => html`<dt>${subject}</dt><dd>${text}</dd>`)}</dl>
<h2>Variables</h2>
${[...byQuantity(names)].map(
  ([quantity, members], i) =>
    html`<details${i === 0 && html` open`}><summary>${quantity.replaceAll("_", " ")}</summary><dl>${members.map(row)}</dl></details>`,
)}
<p class="hint">Coastlines are from Natural Earth. The explorer uses <a href="assets/LICENSES.txt">open-source libraries</a>.</p>`;
}

export function pagesOf(site: SiteDescription): Record<PageName, string> {
  return {
    "index.html": page("index.html", site, explorer()),
    "downloads.html": page("downloads.html", site, html`<article>${downloads(site)}</article>`),
    "model.html": page("model.html", site, html`<article>${model(site)}</article>`),
    "about.html": page("about.html", site, html`<article>${about(site)}</article>`),
  };
}
