// Figures 4.7 and 4.8 of Gobiet (2005), and what they say.
import { max, median } from "simple-statistics";
import { isoTime } from "../../base/time.js";
import { altitudeAxis, formatLatitude, formatLongitude } from "../../display/figures/axes.js";
import { drawChart } from "../../display/figures/chart.js";
import { drawPanels } from "../../display/figures/panels.js";
import type { Figure } from "../../display/figures/svg.js";
import { SCHEME_DEFINITIONS, type Scheme } from "../../science/retrieval/schemes.js";
import { type CaseEvent, DESCRIBED_F107 } from "../../science/simulation/case-events.js";
import type { ReceiverName } from "../../science/simulation/receivers.js";
import { STUDY_LEVELS_M, upperBias } from "../../science/studies/levels.js";
import type { Retrieved } from "../../science/studies/trial.js";
import type { Finding } from "./options.js";
import { kelvin, retrievalNotice, type StudyOutput } from "./output.js";

export interface CaseRun extends Retrieved {
  event: string;
  f107?: number;
  receiver: ReceiverName;
  scheme: Scheme;
}

/** The scenario of figure 4.8. */
const EXAMPLE = { event: "nasty 1", f107: 70 };
const THESIS_CONTENT = ["about 20", "about 60", "about 25"];

const distinct = <T>(values: T[]): T[] => [...new Set(values)];
const sizes = (runs: CaseRun[]): number[] => runs.map(({ errorK }) => Math.abs(upperBias(errorK)));

function biasBars(runs: CaseRun[], scheme: Scheme): Figure {
  const own = runs.filter((run) => run.scheme === scheme);
  const [events, fluxes] = [distinct(own.map((run) => run.event)), distinct(own.map((run) => run.f107))];
  const slot = (event: string, f107?: number): number =>
    events.indexOf(event) * (fluxes.length + 1) + fluxes.indexOf(f107);
  const reach = Math.max(1.2, Math.ceil(max(sizes(runs))));
  return drawChart({
    title: SCHEME_DEFINITIONS[scheme].label,
    subtitle: `From the left: ${events.join(", ")}`,
    width: 520,
    plotHeight: 190,
    x: {
      label: "F10.7",
      from: -1,
      to: events.length * (fluxes.length + 1) - 1,
      ticks: events.flatMap((event) =>
        fluxes.map((f107) => ({ value: slot(event, f107), label: String(f107 ?? "–") })),
      ),
    },
    y: { label: "Error from 35 to 45 km (K)", from: -reach, to: reach },
    rules: { y: [-1, 0, 1] },
    series: distinct(own.map((run) => run.receiver)).map((receiver) => {
      const bars = own.filter((run) => run.receiver === receiver);
      return {
        label: `${receiver} receiver`,
        style: "bars",
        x: bars.map((run) => slot(run.event, run.f107)),
        y: bars.map((run) => upperBias(run.errorK)),
      };
    }),
  });
}

function errorProfiles(example: CaseRun[]): Figure {
  const panels = example.map(({ scheme, errorK }) =>
    drawChart({
      title: SCHEME_DEFINITIONS[scheme].label,
      width: 340,
      x: { label: "Retrieved − true (K)", from: -8, to: 8 },
      y: altitudeAxis(5000, 50_000),
      rules: { x: [-1, 0, 1] },
      series: [{ x: errorK, y: STUDY_LEVELS_M }],
    }),
  );
  return drawPanels(panels, {
    columns: 3,
    title: "Error of dry temperature",
    subtitle: `Simulated: ${EXAMPLE.event}, F10.7 = ${EXAMPLE.f107}, ${example[0].receiver} receiver`,
  });
}

function findingsOf(runs: CaseRun[], example: CaseRun[]): Finding[] {
  const of = (scheme: Scheme): CaseRun[] => runs.filter((run) => run.scheme === scheme);
  const summary = (own: CaseRun[]): string =>
    `under 1 K in ${sizes(own).filter((size) => size < 1).length} of ${own.length}, at most ${kelvin(max(sizes(own)))}`;
  const byReceiver = (scheme: Scheme): string =>
    distinct(runs.map((run) => run.receiver))
      .map((receiver) => `${kelvin(median(sizes(of(scheme).filter((run) => run.receiver === receiver))))} ${receiver}`)
      .join(", ");
  const search = of("igam-search");
  const apart = of("igam-enhanced").map(({ errorK }, i) => Math.abs(upperBias(errorK) - upperBias(search[i].errorK)));
  const byFlux = distinct(runs.map((run) => run.f107)).map(
    (f107) => `${kelvin(max(sizes(search.filter((run) => run.f107 === f107))))} at ${f107 ?? "none"}`,
  );
  return [
    {
      subject: "Bias from 35 to 45 km, optimised with search",
      thesis: "under 1 K in most cases",
      here: summary(search),
    },
    ...distinct(runs.map((run) => run.receiver)).map((receiver) => ({
      subject: `Of those, with the ${receiver} receiver`,
      thesis: "insensitive to receiver noise",
      here: summary(search.filter((run) => run.receiver === receiver)),
    })),
    {
      subject: "Bias without optimisation",
      thesis: "differs by up to 20 K with the noise",
      here: summary(of("exponential")),
    },
    {
      subject: "Median bias without optimisation",
      thesis: "worse with receiver noise",
      here: byReceiver("exponential"),
    },
    { subject: "Largest bias with search, by F10.7", thesis: "not significantly worse", here: byFlux.join(", ") },
    { subject: "Bias from 35 to 45 km, modern", thesis: "has no such scheme", here: summary(of("modern")) },
    { subject: "Enhanced less search", thesis: "under 0.5 K", here: `at most ${kelvin(max(apart))}` },
    {
      subject: "Bias in figure 4.8, (a) to (f)",
      thesis: "large in (a) and (b), less in (c), near none in (d) and (e)",
      here: example.map(({ errorK }) => kelvin(upperBias(errorK))).join(", "),
    },
  ];
}

/** The residual of the ionospheric correction: what the ideal receiver finds with an ionosphere, less without. */
function residualRows(runs: CaseRun[]): string[][] {
  const corrections = [
    ["igam-search", "linear"],
    ["modern", "with κ"],
  ];
  return distinct(runs.map((run) => run.event)).flatMap((event) =>
    corrections.map(([scheme, name]) => {
      const [without, ...others] = runs.filter(
        (run) => run.receiver === "ideal" && run.scheme === scheme && run.event === event,
      );
      return [
        `${event}, ${name}`,
        ...others.map((run) => (1e6 * (run.stratosphereRad - without.stratosphereRad)).toFixed(3).replace("-", "−")),
      ];
    }),
  );
}

export function caseOutput(events: CaseEvent[], runs: CaseRun[], seed: number, libraryName: string): StudyOutput {
  const example = runs.filter(
    (run) => run.event === EXAMPLE.event && run.f107 === EXAMPLE.f107 && run.receiver !== "ideal",
  );
  const bars = drawPanels(
    distinct(runs.map((run) => run.scheme)).map((scheme) => biasBars(runs, scheme)),
    {
      columns: 2,
      title: "Upper-stratosphere bias of dry temperature",
      subtitle: `Simulated, seed ${seed}`,
      note: "– is no ionosphere.",
    },
  );
  const profiles = errorProfiles(example);
  const key = (run: CaseRun): (string | number)[] => [run.event, run.f107 ?? "none", run.receiver, run.scheme];
  return {
    title: "Case study of the retrieval's initialisation (simulated)",
    notice: retrievalNotice(libraryName),
    findings: findingsOf(runs, example),
    figures: { "figure-4.7": bars, "figure-4.8": profiles },
    tables: {
      case: {
        columns: "event,f107,receiver,scheme,bias_35_45_km_K,observation_error_rad,background_scale",
        rows: runs.map((run) => [...key(run), upperBias(run.errorK), run.observationErrorRad, run.backgroundScale]),
      },
      "case-profiles": {
        columns: "event,f107,receiver,scheme,altitude_m,error_K",
        rows: runs.flatMap((run) => STUDY_LEVELS_M.map((z, k) => [...key(run), z, run.errorK[k]])),
      },
    },
    blocks: [
      { heading: "Figures" },
      { figures: [bars], caption: "After figure 4.7, which shows the first and the fourth of these." },
      {
        figures: [profiles],
        caption: "After figure 4.8. It is one draw of the receiver's errors: another --seed gives another.",
      },
      { heading: "Where the ionosphere matters" },
      {
        paragraph:
          "The thesis finds that neither strong nor uneven ionisation does much harm. Here that depends on the event. " +
          "The linear correction leaves a residual of second order in the electron density, and is largest " +
          "where the receiver's side of the ray crosses a crest. It is a bias, which no weighting can tell from air. " +
          "The ideal receiver suffers more: its small estimated error makes the optimisation trust the observations " +
          "up to the E layer, where the residual is as large as the air's own bending.",
      },
      {
        caption:
          "The residual from 40 to 60 km, in µrad. The air bends these rays by about 25 µrad. κ takes out the part of a layered ionosphere, and not that of its horizontal gradients.",
        columns: ["Event", ...distinct(runs.flatMap((run) => run.f107 ?? [])).map((f107) => `F10.7 = ${f107}`)],
        table: residualRows(runs),
      },
      { heading: "The events" },
      {
        paragraph:
          "All three have one dry, spherically layered profile of the library: September at 63° N. So the search can " +
          "find a fitting background, while the co-located one is wrong for the two tropical events.",
      },
      {
        caption: `Vertical electron content in TEC units at F10.7 = ${DESCRIBED_F107}, under the lowest ray.`,
        columns: [
          "Event",
          "Time",
          "Place",
          "Azimuth",
          "Inbound",
          "Tangent point",
          "Outbound",
          "Tangent point in the thesis",
        ],
        table: events.map(({ name, event, content }, i) => [
          name,
          isoTime(Math.round(event.timeMs / 1000) * 1000),
          `${formatLatitude(Math.round(event.latitudeDeg))} ${formatLongitude(Math.round(event.longitudeDeg))}`,
          `${Math.round(event.azimuthDeg)}°`,
          ...content.map(Math.round),
          THESIS_CONTENT[i],
        ]),
      },
    ],
  };
}
