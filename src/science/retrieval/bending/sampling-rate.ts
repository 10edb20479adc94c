// Brings an event to one ascending series of samples at one moderate rate. Metop's receiver, for one, records closed
// loop at 50 Hz and open loop at 1 kHz, with some seconds in common, and files put one stretch after the other.

import { LIGHT_SPEED_M_S } from "../../physics/earth.js";
import type { PhaseEvent, Signal } from "../event.js";
import { medianStepS } from "./samples.js";

/** Faster sampling is averaged down, as the smoother's equations lose precision with the rate's sixth power. */
const HIGHEST_RATE_HZ = 125;
/** A slower stretch, such as one at 1 Hz through the ionosphere, does not set the rate. */
const LOWEST_RATE_HZ = 40;
/** A rate, or a stretch, with fewer samples is a fault of the clock. */
const FEWEST_SAMPLES = 50;
/** Within a block, the phase's rate comes from the blocks this far to each side. */
const RATE_REACH_S = 0.1;

/** The samples that are averaged into one. */
type Block = number[];

/** The slowest step that lasts, among the moderate ones. Without any, a whole number of the fast steps. */
function commonStepS(timeS: Float64Array): number {
  const moderate = new Float64Array(timeS.length);
  let count = 0;
  for (let i = 1; i < timeS.length; i++) {
    const stepS = timeS[i] - timeS[i - 1];
    if (stepS * HIGHEST_RATE_HZ > 0.999 && stepS * LOWEST_RATE_HZ < 1) moderate[count++] = stepS;
  }
  if (count >= FEWEST_SAMPLES) {
    // Nearly every event has one step throughout, and sorting would be a tenth of its retrieval.
    let same = 1;
    while (same < count && Math.abs(moderate[same] - moderate[0]) < 1e-6) same++;
    return same === count ? moderate[0] : moderate.subarray(0, count).sort()[count - FEWEST_SAMPLES];
  }
  const usualS = medianStepS(timeS);
  return usualS * Math.ceil(0.999 / (usualS * HIGHEST_RATE_HZ));
}

/** The runs of samples between the places where time steps back, the slowest first. */
function stretchesOf({ timeS, signals }: PhaseEvent): number[][] {
  const stretches: number[][] = [[]];
  let lastS = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < timeS.length; i++) {
    if (!Number.isFinite(timeS[i] + signals[0].excessPhaseM[i])) continue;
    if (timeS[i] < lastS) stretches.push([]);
    stretches[stretches.length - 1].push(i);
    lastS = timeS[i];
  }
  return stretches
    .filter((samples) => samples.length >= FEWEST_SAMPLES)
    .map((samples) => ({ samples, stepS: medianStepS(Float64Array.from(samples, (i) => timeS[i])) }))
    .sort((a, b) => (Math.abs(a.stepS / b.stepS - 1) < 0.1 ? 0 : b.stepS - a.stepS))
    .map(({ samples }) => samples);
}

function blocksOf(samples: number[], timeS: Float64Array, stepS: number): Block[] {
  const blocks: Block[] = [[samples[0]]];
  for (let k = 1; k < samples.length; k++) {
    const [block, t] = [blocks[blocks.length - 1], timeS[samples[k]]];
    if (t - timeS[block[0]] + (t - timeS[samples[k - 1]]) / 2 < stepS) block.push(samples[k]);
    else blocks.push([samples[k]]);
  }
  return blocks;
}

/** Makes each series of an event from the same series of one or more others. `width` is its values a sample. */
function derived(events: PhaseEvent[], make: (series: Float64Array[], width: number) => Float64Array): PhaseEvent {
  const of = (pick: (event: PhaseEvent) => Float64Array, width = 1): Float64Array => make(events.map(pick), width);
  const [first, second] = events[0].signals.map(
    ({ frequencyHz, amplitude }, j): Signal => ({
      frequencyHz,
      excessPhaseM: of(({ signals }) => signals[j].excessPhaseM),
      amplitude: amplitude && of(({ signals }) => signals[j].amplitude ?? amplitude),
    }),
  );
  const [receiverOrbit, transmitterOrbit] = (["receiverOrbit", "transmitterOrbit"] as const).map((key) => ({
    positionM: of((event) => event[key].positionM, 3),
    velocityMS: of((event) => event[key].velocityMS, 3),
  }));
  return { ...events[0], timeS: of(({ timeS }) => timeS), signals: [first, second], receiverOrbit, transmitterOrbit };
}

/**
 * Puts the mean of the field A·exp(ikφ) in the place of the means of A and φ. In a millisecond a weak signal is mostly
 * noise and slips by whole cycles, which spoil a mean of phases and leave a mean of fields alone.
 */
function averageField(raw: Signal, rawS: Float64Array, blocks: Block[], mean: Signal, meanS: Float64Array): void {
  if (!raw.amplitude || !mean.amplitude) return;
  const wavenumber = (2 * Math.PI * raw.frequencyHz) / LIGHT_SPEED_M_S;
  const phaseM = mean.excessPhaseM.slice();
  for (const [b, block] of blocks.entries()) {
    let [from, to] = [b, b];
    while (meanS[b] - meanS[from - 1] < RATE_REACH_S) from--;
    while (meanS[to + 1] - meanS[b] < RATE_REACH_S) to++;
    const rateMS = (phaseM[to] - phaseM[from]) / (meanS[to] - meanS[from]);
    let [real, imaginary] = [0, 0];
    for (const i of block) {
      const angle = wavenumber * (raw.excessPhaseM[i] - phaseM[b] - rateMS * (rawS[i] - meanS[b]));
      real += Math.max(raw.amplitude[i], 0) * Math.cos(angle);
      imaginary += Math.max(raw.amplitude[i], 0) * Math.sin(angle);
    }
    if (block.length < 2 || !(Math.hypot(real, imaginary) > 0)) continue;
    mean.excessPhaseM[b] += Math.atan2(imaginary, real) / wavenumber;
    mean.amplitude[b] = Math.hypot(real, imaginary) / block.length;
  }
}

function averaged(event: PhaseEvent, blocks: Block[]): PhaseEvent {
  const means = derived([event], ([values], width) =>
    new Float64Array(blocks.length * width).map((_, cell) => {
      const block = blocks[Math.floor(cell / width)];
      let sum = 0;
      for (const i of block) sum += values[i * width + (cell % width)];
      return sum / block.length;
    }),
  );
  averageField(event.signals[0], event.timeS, blocks, means.signals[0], means.timeS);
  return means;
}

/** `kept`, and the samples of `more` that lie outside it. Each tracking loop has its own zero of phase. */
function joined(kept: PhaseEvent, more: PhaseEvent, stepS: number): PhaseEvent {
  const order: [source: number, sample: number][] = [];
  const offsetsM: number[][] = [[], []];
  let next = 0;
  for (const [i, t] of more.timeS.entries()) {
    while (kept.timeS[next] < t) order.push([0, next++]);
    const [sinceS, untilS] = [t - kept.timeS[next - 1], kept.timeS[next] - t];
    if (!(sinceS < 0.75 * stepS || untilS < 0.75 * stepS)) order.push([1, i]);
    if (!(sinceS + untilS < 1.5 * stepS)) continue;
    for (const [j, { excessPhaseM }] of kept.signals.entries()) {
      const keptM = (untilS * excessPhaseM[next - 1] + sinceS * excessPhaseM[next]) / (sinceS + untilS);
      const offsetM = keptM - more.signals[j].excessPhaseM[i];
      if (Number.isFinite(offsetM)) offsetsM[j].push(offsetM);
    }
  }
  while (next < kept.timeS.length) order.push([0, next++]);
  for (const [j, { excessPhaseM }] of more.signals.entries()) {
    const offsetM = Float64Array.from(offsetsM[j]).sort()[offsetsM[j].length >> 1] ?? 0;
    for (let i = 0; i < excessPhaseM.length; i++) excessPhaseM[i] += offsetM;
  }
  return derived([kept, more], (series, width) =>
    new Float64Array(order.length * width).map((_, cell) => {
      const [source, sample] = order[Math.floor(cell / width)];
      return series[source][sample * width + (cell % width)];
    }),
  );
}

/** Whether many samples come too soon, or before one that was long ago. Single ones are left to `samplesOf`. */
function needsWork(timeS: Float64Array, stepS: number): boolean {
  let [count, latestS] = [0, Number.NEGATIVE_INFINITY];
  for (let i = 1; i < timeS.length; i++) {
    const elapsedS = timeS[i] - timeS[i - 1];
    if (elapsedS < stepS / 1.5 || timeS[i] < latestS) count++;
    if (elapsedS > 0 && elapsedS < 1.5 * stepS && timeS[i] > latestS) latestS = timeS[i];
  }
  return count >= FEWEST_SAMPLES;
}

/** Where stretches overlap, the slower one is kept. An event that is at one moderate rate already is returned as it is. */
export function atOneRate(event: PhaseEvent): PhaseEvent {
  const stepS = commonStepS(event.timeS);
  if (!needsWork(event.timeS, stepS)) return event;
  const parts = stretchesOf(event).map((samples) => averaged(event, blocksOf(samples, event.timeS, stepS)));
  return parts.length > 0 ? parts.reduce((kept, more) => joined(kept, more, stepS)) : event;
}
