// The nearest neighbour on the sphere within a time window. Places are unit vectors, so neither the date line nor the
// poles are special, and the chord orders neighbours as the great circle does.
import { RADIANS_PER_DEGREE } from "../physics/constants.js";
import { MEAN_RADIUS_M } from "../physics/earth.js";

const EARTH_RADIUS_KM = MEAN_RADIUS_M / 1000;
const LEAF_SIZE = 12;
/** A point is x, y, z and time. */
const AXES = 4;
const TIME = 3;

export interface Place {
  timeMs: number;
  latitudeDeg: number;
  longitudeDeg: number;
}

/** Both limits are included. */
export interface Window {
  maxDistanceKm: number;
  maxTimeMs: number;
}

function setPoint(points: Float64Array, at: number, { timeMs, latitudeDeg, longitudeDeg }: Place): Float64Array {
  const latitude = latitudeDeg * RADIANS_PER_DEGREE;
  const longitude = longitudeDeg * RADIANS_PER_DEGREE;
  const cosine = Math.abs(latitudeDeg) === 90 ? 0 : Math.cos(latitude);
  points[at] = cosine * Math.cos(longitude);
  points[at + 1] = cosine * Math.sin(longitude);
  points[at + 2] = Math.sin(latitude);
  points[at + TIME] = timeMs;
  return points;
}

/** Along the great circle. */
export function distanceKm(a: Place, b: Place): number {
  const [p, q] = [a, b].map((place) => setPoint(new Float64Array(AXES), 0, place));
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]) / 2));
}

/** A k-d tree over space and time, stored as the order of its points: each range is split at its middle. */
export class PlaceIndex {
  private readonly points: Float64Array;
  private readonly rows: Uint32Array;
  /** The axis along which the range with this middle is split. */
  private readonly axes: Uint8Array;
  private readonly maxChord: number;
  private readonly maxTimeMs: number;

  private readonly target = new Float64Array(AXES);
  private accept?: (row: number) => boolean;
  private bestRow = -1;
  private bestSquare = 0;
  private bestLagMs = 0;

  /** The places must all be finite. */
  constructor(places: readonly Place[], { maxDistanceKm, maxTimeMs }: Window) {
    const angle = maxDistanceKm / EARTH_RADIUS_KM;
    this.maxChord = angle < Math.PI ? 2 * Math.sin(angle / 2) : 2.1;
    this.maxTimeMs = maxTimeMs;
    this.points = new Float64Array(AXES * places.length);
    this.rows = new Uint32Array(places.length);
    this.axes = new Uint8Array(places.length);
    for (let row = 0; row < places.length; row++) {
      setPoint(this.points, AXES * row, places[row]);
      this.rows[row] = row;
    }
    this.split(0, places.length);
  }

  /** The row of the nearest place in the window, or −1. Of equally near ones: the nearest in time, then the first. */
  nearest(place: Place, accept?: (row: number) => boolean): number {
    setPoint(this.target, 0, place);
    this.accept = accept;
    this.bestRow = -1;
    this.bestSquare = this.maxChord ** 2;
    this.bestLagMs = Number.POSITIVE_INFINITY;
    this.search(0, this.rows.length);
    return this.bestRow;
  }

  private search(low: number, high: number): void {
    if (high - low <= LEAF_SIZE) {
      for (let i = low; i < high; i++) this.consider(i);
      return;
    }
    const middle = (low + high) >>> 1;
    const axis = this.axes[middle];
    const offset = this.target[axis] - this.points[AXES * middle + axis];
    if (offset < 0) this.search(low, middle);
    else this.search(middle + 1, high);
    if (axis === TIME ? Math.abs(offset) > this.maxTimeMs : offset * offset > this.bestSquare) return;
    this.consider(middle);
    if (offset < 0) this.search(middle + 1, high);
    else this.search(low, middle);
  }

  private consider(i: number): void {
    const { points, target } = this;
    const at = AXES * i;
    const lagMs = Math.abs(points[at + TIME] - target[TIME]);
    if (lagMs > this.maxTimeMs) return;
    const x = points[at] - target[0];
    const y = points[at + 1] - target[1];
    const z = points[at + 2] - target[2];
    const square = x * x + y * y + z * z;
    if (square > this.bestSquare) return;
    const row = this.rows[i];
    if (square === this.bestSquare && (lagMs - this.bestLagMs || row - this.bestRow) > 0) return;
    if (this.accept && !this.accept(row)) return;
    this.bestRow = row;
    this.bestSquare = square;
    this.bestLagMs = lagMs;
  }

  private split(low: number, high: number): void {
    if (high - low <= LEAF_SIZE) return;
    const middle = (low + high) >>> 1;
    this.axes[middle] = this.widestAxis(low, high);
    this.select(low, high - 1, middle, this.axes[middle]);
    this.split(low, middle);
    this.split(middle + 1, high);
  }

  /** Widths are measured in windows, on a sample of the points. */
  private widestAxis(low: number, high: number): number {
    const stride = Math.ceil((high - low) / 64);
    let [widest, widestWidth] = [0, 0];
    for (let axis = 0; axis < AXES; axis++) {
      let least = Number.POSITIVE_INFINITY;
      let most = Number.NEGATIVE_INFINITY;
      for (let i = low; i < high; i += stride) {
        const value = this.points[AXES * i + axis];
        if (value < least) least = value;
        if (value > most) most = value;
      }
      const width = (most - least) / (axis === TIME ? this.maxTimeMs : this.maxChord);
      if (width > widestWidth) {
        widest = axis;
        widestWidth = width;
      }
    }
    return widest;
  }

  /** Hoare's selection: puts the point of this rank in its place, with none larger before it and none smaller after. */
  private select(first: number, last: number, rank: number, axis: number): void {
    const { points } = this;
    for (let left = first, right = last; left < right; ) {
      // The result of a search does not depend on the pivots, and no order of the input defeats random ones.
      const pivot = points[AXES * (left + Math.floor(Math.random() * (right - left + 1))) + axis];
      let i = left;
      let j = right;
      while (i <= j) {
        while (points[AXES * i + axis] < pivot) i++;
        while (points[AXES * j + axis] > pivot) j--;
        if (i <= j) this.swap(i++, j--);
      }
      if (j < rank) left = i;
      if (rank < i) right = j;
    }
  }

  private swap(i: number, j: number): void {
    const { points, rows } = this;
    for (let axis = 0; axis < AXES; axis++) {
      const value = points[AXES * i + axis];
      points[AXES * i + axis] = points[AXES * j + axis];
      points[AXES * j + axis] = value;
    }
    const row = rows[i];
    rows[i] = rows[j];
    rows[j] = row;
  }
}
