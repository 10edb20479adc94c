// AssemblyScript. What src/science/physics/tropopause.ts does, for the columns in the work area. Which level is a
// tropopause can turn on the last bit, so a choice that float32 could have swayed is left to the plain version.
import { LEVEL_BYTES, TEMPERATURE } from "./spread";

const LAPSE_K_PER_M: f32 = 0.002;
const DEPTH_M: f32 = 2000;
const CEILING_M: f32 = 22000;
/** Several times what float32 does to a difference of altitudes, and of temperatures. */
const DOUBT_M: f32 = 0.02;
const DOUBT_K: f32 = 3e-4;

/** By lane: the altitude and temperature of the lapse-rate tropopause and its count, and the same of the cold point. */
const FOUND = memory.data(96, 16);

// A level is the address of its altitude in one lane, so the higher ones come first.
let top: usize = 0;
let ground: usize = 0;
let isDoubtful = false;

function exceeds(value: f32, limit: f32, doubt: f32): bool {
  if (abs(value - limit) < doubt) isDoubtful = true;
  return value > limit;
}

function riseM(from: usize, to: usize): f32 {
  return load<f32>(to) - load<f32>(from);
}

function fallK(from: usize, to: usize): f32 {
  return load<f32>(from, TEMPERATURE) - load<f32>(to, TEMPERATURE);
}

/** The first level from `from` up that is not below an altitude, or the one beyond the top. */
function reaching(from: usize, altitudeM: f32): usize {
  let level = from;
  while (level >= top && load<f32>(level) < altitudeM - DOUBT_M) level -= LEVEL_BYTES;
  if (level >= top && load<f32>(level) < altitudeM + DOUBT_M) isDoubtful = true;
  return level;
}

function isStableAbove(level: usize): bool {
  for (let j = level - LEVEL_BYTES; j >= top; j -= LEVEL_BYTES) {
    const rise = riseM(level, j);
    if (exceeds(rise, DEPTH_M, DOUBT_M)) {
      const beyondK = (fallK(j + LEVEL_BYTES, j) * (rise - DEPTH_M)) / riseM(j + LEVEL_BYTES, j);
      return !exceeds(fallK(level, j) - beyondK, LAPSE_K_PER_M * DEPTH_M, DOUBT_K);
    }
    if (exceeds(fallK(level, j), LAPSE_K_PER_M * rise, DOUBT_K)) return false;
  }
  return false;
}

function isTroposphereBelow(level: usize): bool {
  const j = min(ground, reaching(ground, load<f32>(level) - DEPTH_M + 1) + LEVEL_BYTES);
  const rise = riseM(j, level);
  return exceeds(rise, DEPTH_M / 2, DOUBT_M) && exceeds(fallK(j, level), LAPSE_K_PER_M * rise, DOUBT_K);
}

/** 0 if there is none. A stable level has 2 km of the column above it. */
function lapseRateLevel(first: usize, end: usize): usize {
  let level = first;
  while (level > end && !isStableAbove(level)) level -= LEVEL_BYTES;
  if (level <= end) return 0;
  for (let k = first + LEVEL_BYTES; k <= ground; k += LEVEL_BYTES) {
    if (k !== level + LEVEL_BYTES && exceeds(riseM(k, level), DEPTH_M, DOUBT_M)) break;
    if (isStableAbove(k)) level = k;
  }
  return level < ground && (level <= first || isTroposphereBelow(level)) ? level : 0;
}

/** Rounding keeps the order of two temperatures, unless it makes them equal. */
function coldestLevel(first: usize, end: usize, tiesAreTrue: bool): usize {
  if (first <= end || end < top) return 0;
  let coldest = first;
  let isTied = false;
  for (let k = first - LEVEL_BYTES; k > end; k -= LEVEL_BYTES) {
    const fall = fallK(coldest, k);
    if (fall >= 0) isTied = fall === 0;
    if (fall > 0) coldest = k;
  }
  const below = coldest < ground ? fallK(coldest + LEVEL_BYTES, coldest) : -1;
  const above = fallK(coldest - LEVEL_BYTES, coldest);
  if (!tiesAreTrue && (isTied || below === 0 || above === 0)) isDoubtful = true;
  return below > 0 && above >= 0 ? coldest : 0;
}

function keep(to: usize, level: usize): void {
  store<f32>(to, level > 0 ? load<f32>(level) : 0);
  store<f32>(to, level > 0 ? load<f32>(level, TEMPERATURE) : 0, 16);
  store<f32>(to, level > 0 ? 1 : 0, 32);
}

/** Searches from `floorM` up. Returns false if a column needs the plain version. */
export function findTropopauses(workAt: usize, levels: usize, floorM: f32, tiesAreTrue: bool): bool {
  isDoubtful = false;
  for (let lane: usize = 0; lane < 16; lane += 4) {
    top = workAt + lane;
    ground = top + LEVEL_BYTES * (levels - 1);
    while (ground >= top && Number.isNaN(load<f32>(ground))) ground -= LEVEL_BYTES;
    const first = reaching(ground, floorM);
    const end = reaching(first, CEILING_M);
    keep(FOUND + lane, lapseRateLevel(first, end));
    keep(FOUND + lane + 48, coldestLevel(first, end, tiesAreTrue));
  }
  return !isDoubtful;
}

/** Adds what was found last to six entries. */
export function addTropopauses(sumsAt: usize): void {
  for (let i: usize = 0; i < 96; i += 16)
    v128.store(sumsAt + i, f32x4.add(v128.load(sumsAt + i), v128.load(FOUND + i)));
}
