// Figure 4.9 of Gobiet (2005), and what it says.
import { mean, median } from "simple-statistics";
import { counted } from "../../base/words.js";
import { altitudeAxis, edgesAround, formatNumber, latitudeAxis } from "../../display/figures/axes.js";
import { type ColourScale, scaleOver } from "../../display/figures/colours.js";
import { drawMap } from "../../display/figures/map.js";
import { loadCoastlines } from "../../display/figures/node/assets.js";
import { drawPanels } from "../../display/figures/panels.js";
import { drawSection } from "../../display/figures/section.js";
import type { Figure } from "../../display/figures/svg.js";
import { SCHEME_DEFINITIONS } from "../../science/retrieval/schemes.js";
import { BAND_CENTRES_DEG, coverageOver, pooledOver, type SchemeErrors } from "../../science/studies/ensemble.js";
import { LAYERS_M, onsetM, STUDY_LEVELS_M, upperBias } from "../../science/studies/levels.js";
import type { TrialResult } from "../../science/studies/trial.js";
import type { Finding } from "./options.js";
import { height, kelvin, retrievalNotice, type StudyOutput } from "./output.js";

const BIAS_SCALE = scaleOver([-4, -2, -1, -0.5, -0.2, 0.2, 0.5, 1, 2, 4], "diverging", "K");
const SPREAD_SCALE = scaleOver([0, 0.2, 0.5, 1, 2, 4, 8], "spread", "K");

const known = (values: number[]): number[] => values.filter(Number.isFinite);
const meanOf = (values: number[]): number => (known(values).length > 0 ? mean(known(values)) : Number.NaN);

function section(title: string, values: Float64Array[], scale: ColourScale): Figure {
  return drawSection({
    title,
    width: 520,
    plotHeight: 200,
    x: latitudeAxis(),
    y: altitudeAxis(5000, 50_000),
    xEdges: edgesAround(BAND_CENTRES_DEG),
    yEdges: edgesAround(STUDY_LEVELS_M),
    value: (band, level) => values[band][level],
    scale,
  });
}

/** The root mean square over the bands, on each level. */
function pooled(bands: Float64Array[]): number[] {
  return STUDY_LEVELS_M.map((_, k) => Math.sqrt(meanOf(bands.map((band) => band[k] ** 2))));
}

function findingsOf([plain, search, enhanced]: SchemeErrors[]): Finding[] {
  const biases = ({ biasK }: SchemeErrors): string => {
    const sizes = known(biasK.map((band) => Math.abs(upperBias(band))));
    return `under 1 K in ${sizes.filter((size) => size < 1).length} of ${sizes.length} bands, at most ${kelvin(Math.max(...sizes))}`;
  };
  const onset = ({ spreadK }: SchemeErrors): string => height(onsetM(pooled(spreadK)));
  const south = (values: number[]): number => meanOf(values.filter((_, band) => BAND_CENTRES_DEG[band] <= -60));
  const southern = ({ biasK }: SchemeErrors): string => kelvin(south(biasK.map((band) => Math.abs(upperBias(band)))));
  const global = ({ biasK }: SchemeErrors): string => kelvin(meanOf(biasK.map((band) => Math.abs(upperBias(band)))));
  const changes = known(Array.from(enhanced.backgroundScale, (scale) => 100 * Math.abs(scale - 1)));
  return [
    { subject: "Bias from 35 to 45 km, no optimisation", thesis: "clearly the worst", here: biases(plain) },
    { subject: "The same with search", thesis: "mostly under 1 K", here: biases(search) },
    { subject: "The same, enhanced", thesis: "mostly under 1 K", here: biases(enhanced) },
    { subject: "Spread exceeds 1 K, no optimisation", thesis: "from about 25 km", here: `from ${onset(plain)}` },
    {
      subject: "Spread exceeds 1 K, optimised",
      thesis: "from about 35 km",
      here: `from ${onset(search)} with search, ${onset(enhanced)} enhanced`,
    },
    {
      subject: "Mean size of the bias south of 55° S",
      thesis: "enhanced is best in the southern winter",
      here: `${southern(enhanced)} enhanced, ${southern(search)} with search, ${southern(plain)} without optimisation`,
    },
    {
      subject: "The same over all bands",
      thesis: "enhanced is a little better",
      here: `${global(enhanced)} enhanced, ${global(search)} with search, ${global(plain)} without optimisation`,
    },
    {
      subject: "Scaling of the background",
      thesis: "mostly about 1 %, up to 15 % for an event",
      here: `${median(changes).toFixed(1)} % in the median band, up to ${Math.max(...changes).toFixed(1)} % for a band`,
    },
  ];
}

const COMPARED_M = [25_000, 40_000];
const COVERED_M = [10_000, 35_000];

/** The schemes side by side, and how often the stated intervals hold the truth. */
function laterFindings(errors: SchemeErrors[]): Finding[] {
  const each = (bandsOf: (one: SchemeErrors) => Float64Array[]): string =>
    errors.map((one) => `${kelvin(pooledOver(bandsOf(one), COMPARED_M))} ${one.scheme}`).join(", ");
  const coverage = (quantity: number): string => {
    const percents = coverageOver(errors[errors.length - 1], quantity, COVERED_M).map((share) => 100 * share);
    return `${Math.min(...percents).toFixed(1)} to ${Math.max(...percents).toFixed(1)} %`;
  };
  const thesis = "has no modern scheme";
  return [
    { subject: "Bias from 25 to 40 km, rms of the bands", thesis, here: each(({ biasK }) => biasK) },
    { subject: "Spread from 25 to 40 km, rms of the bands", thesis, here: each(({ spreadK }) => spreadK) },
    {
      subject: "Modern's 95 % intervals that hold the truth, by level from 10 to 35 km",
      thesis: "states no uncertainty",
      here: `${coverage(0)} for dry temperature, ${coverage(1)} for refractivity`,
    },
  ];
}

const ZONES: [name: string, southDeg: number, northDeg: number][] = [
  ["South of 55° S", -90, -55],
  ["55° S to 55° N", -55, 55],
  ["North of 55° N", 55, 90],
];

/** For each zone, optimising scheme and layer: how far the background's bending is above the observed. */
function misfitRows(results: TrialResult[]): string[][] {
  return ZONES.map(([name, southDeg, northDeg]) => {
    const inside = results.filter(({ event }) => event.latitudeDeg >= southDeg && event.latitudeDeg < northDeg);
    const misfits = [1, 2].flatMap((scheme) => {
      const own = inside.map(({ retrieved }) => retrieved[0][scheme]);
      return LAYERS_M.map(
        (_, layer) =>
          meanOf(own.map((one) => one.backgroundRad[layer])) / meanOf(own.map((one) => one.observedRad[layer])),
      );
    });
    return [
      name,
      ...misfits.map((ratio) => (Number.isNaN(ratio) ? "none" : `${formatNumber(Math.round(100 * (ratio - 1)))} %`)),
    ];
  });
}

export function ensembleOutput(
  results: TrialResult[],
  errors: SchemeErrors[],
  libraryName: string,
  setting: string[],
): StudyOutput {
  const subtitle = `${counted(results.length, "simulated occultation")}`;
  const sections = drawPanels(
    errors.flatMap(({ scheme, biasK, spreadK }) => [
      section(`Bias, ${SCHEME_DEFINITIONS[scheme].label}`, biasK, BIAS_SCALE),
      section(`Standard deviation, ${SCHEME_DEFINITIONS[scheme].label}`, spreadK, SPREAD_SCALE),
    ]),
    { columns: 2, title: "Retrieved less true dry temperature", subtitle },
  );
  const map = drawMap({
    title: "The ensemble",
    subtitle,
    coastlines: loadCoastlines(),
    points: [
      { lat: results.map(({ event }) => event.latitudeDeg), lon: results.map(({ event }) => event.longitudeDeg) },
    ],
  });
  const noiseRad = median(known(results.map(({ retrieved }) => retrieved[0][2].observationErrorRad)));
  return {
    title: "Ensemble study of the retrieval's initialisation (simulated)",
    notice: retrievalNotice(libraryName),
    findings: [...findingsOf(errors), ...laterFindings(errors)],
    figures: { "figure-4.6": map, "figure-4.9": sections },
    tables: {
      ensemble: {
        columns: "scheme,latitude,altitude_m,count,bias_K,stddev_K,dry_temperature_covered,refractivity_covered",
        rows: errors.flatMap(({ scheme, count, biasK, spreadK, covered }) =>
          BAND_CENTRES_DEG.flatMap((latitude, band) =>
            STUDY_LEVELS_M.map((z, k) => [
              scheme,
              latitude,
              z,
              count[band][k],
              biasK[band][k],
              spreadK[band][k],
              ...covered.map((bands) => bands[band][k]),
            ]),
          ),
        ),
      },
    },
    blocks: [
      { heading: "Figures" },
      { figures: [sections], caption: "After figure 4.9, which has the first three schemes." },
      { figures: [map], caption: "After figure 4.6." },
      {
        paragraph:
          "The stated uncertainties leave out the air's change along a ray, which is the larger error below about 20 km. " +
          "--no-gradients tests them without it.",
      },
      { heading: "When the enhanced scheme helps" },
      {
        paragraph:
          "The enhanced scheme scales the background to fit from 55 to 75 km, and the lowest of those angles, being " +
          "the largest, decide the factor. A quiet receiver leans on the background only higher up. So scaling helps " +
          "if the background errs the same way at both heights, and harms if it does not. That depends on how the " +
          "true mesosphere differs from the library's, and our true air is not the thesis's ECHAM4. " +
          "A noisier receiver, such as --receiver champ, leans on the background lower down, where the fit holds. Its " +
          "spread also passes 1 K lower down. The thesis does not give the size of its receiver's noise.",
      },
      {
        caption: "The background's bending angle less the observed one, over the observed one.",
        columns: [
          "",
          ...["Search", "Enhanced"].flatMap((name) =>
            LAYERS_M.map(([low, high]) => `${name}, ${low / 1000} to ${high / 1000} km`),
          ),
        ],
        table: misfitRows(results),
      },
      { heading: "The setting" },
      {
        list: [...setting, `Median error of the bending angles from 70 to 80 km: ${(1e6 * noiseRad).toFixed(2)} µrad.`],
      },
    ],
  };
}
