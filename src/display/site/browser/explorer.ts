// The explorer's page. Every change goes into the address, and the page then shows what the address says.
import "./copy.js";
import type { Cell } from "../../figures/field.js";
import { toSvg } from "../../figures/svg.js";
import { CATALOGUE_FILE, type Catalogue, type Entry } from "../catalogue.js";
import { type Direction, fetchFile, Source } from "./data.js";
import { find } from "./dom.js";
import { type Drawn, directionsOf, drawPanel, PANEL_IDS, type Panel, panelsOf } from "./panels.js";
import { csvOf, offer, pngOf, svgOf } from "./save.js";
import { readingOf, SELECTS, showChoices, showNotes } from "./texts.js";
import { addressOf, entryOf, type View, viewOf } from "./view.js";

const STEPS: Record<string, ["across" | "up", number] | undefined> = {
  ArrowLeft: ["across", -1],
  ArrowRight: ["across", 1],
  ArrowDown: ["up", -1],
  ArrowUp: ["up", 1],
  PageDown: ["up", -10],
  PageUp: ["up", 10],
};

const [status, explorer, tip] = ["#status", "#explorer", "#tip"].map((id) => find(id));
const shown = new Map<string, { panel: Panel; drawn: Drawn; view: View }>();
let entries: Entry[] = [];
let wanted = new URLSearchParams(location.search);
let current: View | undefined;
/** Answers arrive in any order, so only that to the latest request is shown. */
const latest = { view: 0, tip: 0 };

function complain(error: unknown): void {
  status.textContent = `This could not be loaded: ${error instanceof Error ? error.message : String(error)}.`;
}

function hideTip(): void {
  latest.tip++;
  tip.hidden = true;
}

function place(panel: Panel, drawn: Drawn, view: View): void {
  const { figure } = drawn;
  const marker = drawn.marker(view.cell);
  const svg = new DOMParser().parseFromString(toSvg({ ...figure, body: figure.body + marker }), "image/svg+xml");
  // The browser would show the title over our own tip.
  svg.querySelector("title")?.remove();
  svg.documentElement.setAttribute("aria-hidden", "true");
  const drawing = find(`#${panel.id} .drawing`);
  drawing.replaceChildren(svg.documentElement);
  drawing.setAttribute("aria-label", `${panel.label}: ${figure.title}`);
  find(`#${panel.id} figcaption span`).textContent = `${panel.label} as`;
  shown.set(panel.id, { panel, drawn, view });
}

async function show(turn: number, history: "push" | "replace" | "check"): Promise<void> {
  const entry = entryOf(entries, wanted);
  const source = current?.source.entry === entry ? current.source : await Source.open(entry);
  if (turn !== latest.view) return;
  const view = viewOf(source, wanted);
  const address = addressOf(view);
  const lacking = ["grid", "period", "field"].filter((key) => wanted.has(key) && wanted.get(key) !== address.get(key));
  const notice = lacking.map(
    (key) => `There is no ${key} "${wanted.get(key)}" here, so this shows ${address.get(key)}.`,
  );
  for (const [key, value] of address) wanted.set(key, value);
  try {
    window.history[history === "push" ? "pushState" : "replaceState"](null, "", `?${address}`);
  } catch {
    // Safari limits how often the address may change. The next change will bring it up to date.
  }
  current = view;
  explorer.hidden = false;
  showChoices(entries, view);
  showNotes(view);
  const panels = panelsOf(view);
  for (const id of PANEL_IDS) find(`#${id}`).hidden = !panels.some((panel) => panel.id === id);
  const widthOf = ({ id }: Panel): number => Math.max(280, find(`#${id} .drawing`).clientWidth);
  const [reading, ...drawings] = await Promise.all([
    readingOf(view, view.cell),
    ...panels.map((panel) => drawPanel(panel, view, widthOf(panel))),
  ]);
  if (turn !== latest.view) return;
  for (const [i, panel] of panels.entries()) place(panel, drawings[i], view);
  find("#cell").replaceChildren(...reading);
  status.textContent = history === "check" && notice.length > 0 ? notice.join(" ") : "";
}

/** `check` is for an address from outside, which may name what the site lacks. */
function refresh(history: "push" | "replace" | "check"): void {
  const turn = ++latest.view;
  hideTip();
  explorer.ariaBusy = "true";
  show(turn, history)
    .catch((error: unknown) => {
      if (turn !== latest.view) return;
      // The figures of the view before must not pass for those of this one.
      for (const part of explorer.querySelectorAll(".drawing, #cell")) part.replaceChildren();
      shown.clear();
      complain(error);
    })
    .finally(() => {
      if (turn === latest.view) explorer.ariaBusy = "false";
    });
}

function moveTo(view: View, cell: Required<Cell>): void {
  for (const [key, value] of addressOf(view, cell)) wanted.set(key, value);
  refresh("replace");
}

function listenToChoices(): void {
  const onChange = (id: string, act: (value: string, view: View) => void): void => {
    const select = find<HTMLSelectElement>(`#${id}`);
    select.addEventListener("change", () => {
      if (current) act(select.value, current);
      refresh(Object.values(SELECTS).includes(id) ? "replace" : "push");
    });
  };
  for (const key of ["grid", "period", "field"]) onChange(key, (value) => wanted.set(key, value));
  onChange("quantity", (value, { source, field, quantity }) => {
    const name = value + field.name.slice(quantity.length).replace(/_relative$/, "");
    wanted.set("field", source.has(`${name}_relative`) ? `${name}_relative` : name);
  });
  for (const [direction, id] of Object.entries(SELECTS)) {
    onChange(id, (value, { rulers }) => wanted.set(rulers[direction as Direction]?.key ?? id, value));
  }
}

async function showTip(view: View, cell: Required<Cell>, { clientX, clientY }: MouseEvent): Promise<void> {
  const turn = ++latest.tip;
  const reading = await readingOf(view, cell);
  if (turn !== latest.tip) return;
  tip.replaceChildren(...reading);
  tip.hidden = false;
  const beside = (at: number, size: number, room: number): string =>
    `${Math.max(0, at + 16 + size > room ? at - 16 - size : at + 16)}px`;
  tip.style.left = beside(clientX, tip.offsetWidth, document.documentElement.clientWidth);
  tip.style.top = beside(clientY, tip.offsetHeight, innerHeight);
}

function listenToPanel(id: string): void {
  const drawing = find(`#${id} .drawing`);
  const under = ({ clientX, clientY }: MouseEvent): [View, Required<Cell>] | undefined => {
    const [state, box] = [shown.get(id), drawing.firstElementChild?.getBoundingClientRect()];
    if (!state || !box) return undefined;
    const zoom = state.drawn.figure.width / box.width;
    const cell = state.drawn.cellAt((clientX - box.left) * zoom, (clientY - box.top) * zoom);
    return cell && [state.view, { ...state.view.cell, ...cell }];
  };
  drawing.addEventListener("pointermove", (event) => {
    const found = event.pointerType !== "touch" && under(event);
    if (found) showTip(...found, event).catch(complain);
    else hideTip();
  });
  drawing.addEventListener("pointerleave", hideTip);
  drawing.addEventListener("click", (event) => {
    const found = under(event);
    if (!found) return;
    moveTo(...found);
    // On a phone the table of the cell is far below.
    showTip(...found, event).catch(complain);
  });
  drawing.addEventListener("keydown", (event) => {
    const [way, step = 0] = STEPS[event.key] ?? [];
    const direction = way && shown.get(id)?.panel[way];
    const ruler = direction && current?.rulers[direction];
    if (!current || !ruler || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const { key, values } = ruler;
    const index = current.cell[direction] + (key === "plev" && values[0] < values[1] ? -step : step);
    const inside =
      key === "lon" ? (index + values.length) % values.length : Math.max(0, Math.min(values.length - 1, index));
    moveTo(current, { ...current.cell, [direction]: inside });
  });
  for (const button of document.querySelectorAll<HTMLButtonElement>(`#${id} [data-save]`)) {
    button.addEventListener("click", () => {
      const state = shown.get(id);
      if (!state) return;
      const { view, panel, drawn } = state;
      const ending = button.dataset.save?.toLowerCase();
      const content =
        ending === "csv"
          ? csvOf(view, directionsOf(panel))
          : ending === "png"
            ? pngOf(drawn.figure)
            : svgOf(drawn.figure);
      const name = `${view.source.entry.id}_${view.field.name}_${id}.${ending}`;
      Promise.resolve(content).then((blob) => offer(blob, name), complain);
    });
  }
}

async function start(): Promise<void> {
  // A page that was opened as a file cannot fetch, and keeps the text that says so.
  if (location.protocol === "file:") return;
  status.textContent = "Loading…";
  entries = ((await (await fetchFile(CATALOGUE_FILE, "no-cache")).json()) as Catalogue).products;
  listenToChoices();
  for (const id of PANEL_IDS) listenToPanel(id);
  addEventListener("popstate", () => {
    wanted = new URLSearchParams(location.search);
    refresh("check");
  });
  addEventListener("scroll", hideTip);
  addEventListener("keydown", ({ key }) => key === "Escape" && hideTip());
  let width = innerWidth;
  addEventListener("resize", () => {
    // A phone's address bar changes the height alone.
    if (innerWidth !== width) refresh("replace");
    width = innerWidth;
  });
  refresh("check");
}

start().catch(complain);
