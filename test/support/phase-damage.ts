// Ways in which an event of excess phase goes wrong. Each changes a copy in place.

export function copyOf(event) {
  return structuredClone(event);
}

const span = (event, random, longest) => {
  const from = Math.floor(random() * event.timeS.length);
  return [from, Math.min(event.timeS.length, from + Math.ceil(longest ** random()))];
};
const pick = (random, items) => items[Math.floor(random() * items.length)];
const phases = (event, random) => pick(random, [[0], [1], [0, 1]]).map((j) => event.signals[j]);
const size = (random, least, most) => pick(random, [-1, 1]) * least * (most / least) ** random();
const orbitArray = (event, random) =>
  pick(random, Object.values(pick(random, [event.receiverOrbit, event.transmitterOrbit])));

/** Keeps the samples that pass. */
export function keepSamples(event, keep) {
  const kept = [...event.timeS.keys()].filter(keep);
  const take = (values, width) => {
    const taken = new Float64Array(kept.length * width);
    for (let i = 0; i < taken.length; i++) taken[i] = values[kept[Math.floor(i / width)] * width + (i % width)];
    return taken;
  };
  event.timeS = take(event.timeS, 1);
  for (const signal of event.signals) signal.excessPhaseM = take(signal.excessPhaseM, 1);
  for (const orbit of [event.receiverOrbit, event.transmitterOrbit]) {
    for (const key of Object.keys(orbit)) orbit[key] = take(orbit[key], 3);
  }
}

export const DAMAGES = {
  gap(event, random) {
    const [from, to] = span(event, random, 400);
    keepSamples(event, (i) => i < from || i >= to);
  },
  "scattered losses"(event, random) {
    const share = 0.3 * random();
    keepSamples(event, () => random() > share);
  },
  spikes(event, random) {
    for (const { excessPhaseM } of phases(event, random)) {
      for (let n = 20 ** random(); n > 0; n--) excessPhaseM[span(event, random, 1)[0]] += size(random, 0.003, 1e4);
    }
  },
  "cycle slips"(event, random) {
    for (const { excessPhaseM, frequencyHz } of phases(event, random)) {
      for (let n = 5 ** random(); n > 0; n--) {
        const step = (Math.round(size(random, 1, 200)) * 299792458) / frequencyHz / 2;
        for (let i = span(event, random, 1)[0]; i < excessPhaseM.length; i++) excessPhaseM[i] += step;
      }
    }
  },
  "clock jump"(event, random) {
    const [[from], step] = [span(event, random, 1), size(random, 0.005, 3e5)];
    for (const { excessPhaseM } of event.signals)
      for (let i = from; i < excessPhaseM.length; i++) excessPhaseM[i] += step;
  },
  "lost L2"(event, random) {
    const [[at], { excessPhaseM }] = [span(event, random, 1), event.signals[1]];
    const [from, to] = pick(random, [
      [0, at],
      [at, excessPhaseM.length],
    ]);
    const held = excessPhaseM[at];
    const lost = pick(random, [() => Number.NaN, () => 0, () => held, (value) => value + 0.5 * random.normal()]);
    for (let i = from; i < to; i++) excessPhaseM[i] = lost(excessPhaseM[i]);
  },
  "burst of noise"(event, random) {
    const [[from, to], metres] = [span(event, random, 500), size(random, 0.003, 10)];
    for (const { excessPhaseM } of phases(event, random))
      for (let i = from; i < to; i++) excessPhaseM[i] += metres * random.normal();
  },
  fills(event, random) {
    const fill = pick(random, [Number.NaN, -999, -9999, 0, 9.97e36, Number.POSITIVE_INFINITY]);
    const values = pick(random, [
      event.timeS,
      orbitArray(event, random),
      ...event.signals.map(({ excessPhaseM }) => excessPhaseM),
    ]);
    const width = values.length / event.timeS.length;
    values.fill(fill, ...span(event, random, 3000).map((sample) => sample * width));
  },
  "orbit jump"(event, random) {
    const [values, [from, to], step] = [orbitArray(event, random), span(event, random, 3000), size(random, 20, 1e5)];
    for (let i = from; i < to; i++) values[3 * i] += step;
  },
  "too short"(event, random) {
    const [from, to] = span(event, random, 3000);
    keepSamples(event, pick(random, [(i) => i >= from && i < to, (i) => i < from, (i) => i >= from]));
  },
};
