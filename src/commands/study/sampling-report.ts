// How fine a grid each mission can carry, after section 7.2.1 of Gobiet (2005).
import { mean } from "simple-statistics";
import type { Period } from "../../base/period.js";
import { counted, grouped } from "../../base/words.js";
import { altitudeAxis, edgesAround, latitudeAxis, multiples } from "../../display/figures/axes.js";
import { drawChart } from "../../display/figures/chart.js";
import { steppedScale } from "../../display/figures/colours.js";
import { drawPanels } from "../../display/figures/panels.js";
import { drawSection } from "../../display/figures/section.js";
import type { Figure } from "../../display/figures/svg.js";
import { bandCentresDeg, binCount, binsPerBand } from "../../science/grid/grid.js";
import {
  type GridErrors,
  hoursCovered,
  LEAST_PROFILES,
  type MissionErrors,
  SAMPLING_LEVELS_M,
} from "../../science/studies/sampling-errors.js";
import type { Cell } from "../shared/result-csv.js";
import type { Finding } from "./options.js";
import { kelvin, type StudyOutput } from "./output.js";

export interface SamplingSetting {
  period: Period;
  tolerance: number;
  model: string;
  simulatedModel: boolean;
}

const LEVELS = SAMPLING_LEVELS_M.length;
/** Of CHAMP in JJA2003, in ECMWF's analyses. */
const THESIS: Record<string, string> = {
  "zonal-18": "under 0.3 K virtually everywhere",
  "equal-area-18x24": "77 a bin; generally under 0.3 K, in places over 1.8 K",
};

const percent = (share: number): string => `${Math.floor(100 * share + 1e-9)} %`;
const carries = ({ percentile95K }: GridErrors, tolerance: number): boolean => percentile95K <= tolerance;

function findingsOf({ name, grids, localTimes }: MissionErrors, { tolerance }: SamplingSetting): Finding[] {
  const champ = name === "champ";
  const finest = grids.findLast((one) => carries(one, tolerance));
  return [
    {
      subject: `${name}: finest grid within ${tolerance} K`,
      thesis: champ ? "coarser than 18 × 24 for a season" : "left open",
      here: finest?.grid.name ?? "none of these",
    },
    ...grids
      .filter(({ grid }) => champ && Object.hasOwn(THESIS, grid.name))
      .map(({ grid, meanCount, smallShare, largestK }) => ({
        subject: `${name} on ${grid.name}`,
        thesis: `JJA2003: ${THESIS[grid.name]}`,
        here: `${Math.round(meanCount)} a bin; ${percent(smallShare)} under 0.3 K, at most ${kelvin(largestK)}`,
      })),
    {
      subject: `${name}: local times in the tropics`,
      thesis: champ ? "all within 130 days, so not within a season" : "not given",
      here: `${hoursCovered(localTimes)} of 24 hours`,
    },
  ];
}

/** Of the bins of a band, the one with the largest error on each level. */
function errorSection(mission: string, { grid, errorK }: GridErrors): Figure {
  const bins = binsPerBand(grid);
  const largest = (band: number, level: number): number =>
    Array.from({ length: bins }, (_, i) => errorK[(band * bins + i) * LEVELS + level]).reduce((a, b) =>
      Number.isNaN(a) || Math.abs(b) > Math.abs(a) ? b : a,
    );
  return drawSection({
    title: `${mission} on ${grid.name}`,
    subtitle: bins > 1 ? "The worst bin of each band" : "Zonal means",
    width: 370,
    plotHeight: 150,
    x: latitudeAxis(),
    y: altitudeAxis(SAMPLING_LEVELS_M[0], SAMPLING_LEVELS_M[LEVELS - 1]),
    xEdges: grid.latitudeEdgesDeg,
    yEdges: edgesAround(SAMPLING_LEVELS_M),
    value: largest,
    scale: steppedScale(-2.4, 2.4, 0.3, "diverging", "K"),
  });
}

function localTimeSection({ name, localTimes }: MissionErrors): Figure {
  return drawSection({
    title: name,
    width: 370,
    plotHeight: 200,
    x: latitudeAxis(),
    y: {
      label: "Local time (h)",
      from: 0,
      to: 24,
      ticks: multiples(0, 24, 6).map((value) => ({ value, label: `${value}` })),
    },
    xEdges: multiples(-90, 90, 10),
    yEdges: multiples(0, 24, 1),
    value: (band, hour) => localTimes[band][hour] / mean(localTimes[band]),
    style: "cells",
    scale: steppedScale(0, 3, 0.25, "spread", "Events, over an even share"),
  });
}

function cellRows(mission: string, { grid, count, errorK }: GridErrors): Cell[][] {
  const [latitudes, bins] = [bandCentresDeg(grid), binsPerBand(grid)];
  return Array.from(errorK, (error, cell) => {
    const bin = Math.floor(cell / LEVELS);
    const place = [latitudes[Math.floor(bin / bins)], grid.longitudeCentresDeg?.[bin % bins] ?? ""];
    return [mission, grid.name, ...place, SAMPLING_LEVELS_M[cell % LEVELS], count[cell], error];
  });
}

export function samplingOutput(missions: MissionErrors[], setting: SamplingSetting): StudyOutput {
  const { period, tolerance, model, simulatedModel } = setting;
  const subtitle = `Simulated sampling of ${simulatedModel ? "a simulated" : "a"} model, ${period.name}`;
  const pairs = missions.flatMap(({ name, grids }) => grids.map((one) => ({ name, ...one })));
  const ladder = drawChart({
    title: "Sampling error of dry temperature, 10 to 30 km",
    subtitle,
    width: 560,
    x: { label: "Bins", log: true },
    y: { label: "95th percentile of its size (K)", log: true },
    rules: { y: [tolerance] },
    series: missions.map(({ name, grids }) => ({
      label: name,
      style: "points",
      thickness: 7,
      x: grids.map(({ grid }) => binCount(grid)),
      y: grids.map(({ percentile95K }) => (Number.isFinite(percentile95K) ? percentile95K : Number.NaN)),
    })),
    note: `The line is the tolerance. A grid has no point if over 5 % of its cells have fewer than ${LEAST_PROFILES} profiles.`,
  });
  const sections = drawPanels(
    missions[0].grids.flatMap((_, g) => missions.map(({ name, grids }) => errorSection(name, grids[g]))),
    {
      columns: missions.length > 1 ? Math.min(4, missions.length) : 3,
      title: "Sampling error of dry temperature",
      subtitle,
    },
  );
  const localTimes = drawPanels(missions.map(localTimeSection), {
    columns: 3,
    title: "Local times of the occultations",
    subtitle: `Simulated orbits, ${period.name}`,
  });
  return {
    title: `Sampling study of ${period.name} (simulated)`,
    notice:
      "The occultations are simulated, and nothing is measured: each takes the model's own profile." +
      (simulatedModel ? " The model is simulated too, so the errors say nothing of the real atmosphere." : ""),
    findings: missions.flatMap((mission) => findingsOf(mission, setting)),
    figures: { grids: ladder, "sampling-errors": sections, "local-times": localTimes },
    tables: {
      sampling: {
        columns: "mission,grid,bins,mean_count,thin_bins,rms_K,percentile_95_K,largest_K,share_under_0.3_K,carried",
        rows: pairs.map((one) => [
          ...[one.name, one.grid.name, binCount(one.grid), one.meanCount, one.thinBins],
          ...[one.rmsK, one.percentile95K, one.largestK, one.smallShare, String(carries(one, tolerance))],
        ]),
      },
      "sampling-cells": {
        columns: "mission,grid,latitude,longitude,altitude_m,count,sampling_error_K",
        rows: pairs.flatMap((one) => cellRows(one.name, one)),
      },
      "local-times": {
        columns: "mission,latitude,local_time_h,count",
        rows: missions.flatMap(({ name, localTimes }) =>
          localTimes.flatMap((hours, band) => hours.map((count, hour) => [name, 10 * band - 85, hour + 0.5, count])),
        ),
      },
    },
    blocks: [
      { heading: "Grids" },
      {
        paragraph:
          "A finer grid is not always worse. Few profiles in a bin make a random error, which more satellites lessen. " +
          "But occultations also crowd at certain latitudes, and means are unweighted. In a wide band that makes a " +
          "systematic error, which no number of satellites lessens, and narrower bands do.",
      },
      { figures: [ladder] },
      {
        caption: `From 10 to 30 km. A thin bin has fewer than ${LEAST_PROFILES} profiles on some level.`,
        columns: ["Mission", "Grid", "Profiles a bin", "Thin bins", "RMS", "95th percentile", "Largest", "Carried"],
        table: pairs.map((one) => [
          ...[one.name, one.grid.name, grouped(Math.round(one.meanCount)), one.thinBins],
          ...[one.rmsK, one.percentile95K, one.largestK].map((value) => kelvin(value)),
          carries(one, tolerance) ? "yes" : "no",
        ]),
      },
      { figures: [sections], caption: "After figures 7.4 and 7.6." },
      { heading: "Local time" },
      {
        figures: [localTimes],
        caption: "An hour counts as covered if it has half of an even share of the events within 30° of the equator.",
      },
      { heading: "The setting" },
      {
        list: [
          `Field: ${model}.`,
          ...missions.map(
            (one) => `${one.name}: ${counted(one.events, "profile")} from ${counted(one.receivers, "receiver")}.`,
          ),
          "The error is the mean of the model's profiles at the events less the model's full-field mean, as in a product. " +
            "It can be no larger than the model's own variability allows: monthly means or a coarse mesh give too little, " +
            "and steps of six hours hold only part of the daily cycle.",
          "Every profile reaches every level. So the warm error of the tropical troposphere, which comes from profiles " +
            "that end early in moist air, is absent.",
        ],
      },
    ],
  };
}
