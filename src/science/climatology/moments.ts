type Adder = (first: number, values: Float64Array, weight: number) => void;

/** Where running statistics lie. It may have a faster form of `Moments.add`, which gives the same bits. */
export interface Room {
  zeros(length: number): Float64Array;
  /** Takes `Moments.arrays`. The values that it adds must lie in `zeros` that were taken before those. */
  adderFor?(arrays: Float64Array[]): Adder | undefined;
}

export const HEAP: Room = { zeros: (length) => new Float64Array(length) };

/** Count, mean and squared deviations for many cells. Nothing is summed raw, so large values do not cancel. */
export class Moments {
  readonly count: Float64Array;
  private readonly means: Float64Array;
  private readonly squares: Float64Array;
  /** The sums of the weights and of their squares. Without weights, both are the count itself. */
  private readonly weights: Float64Array;
  private readonly squaredWeights: Float64Array;
  private readonly adder?: Adder;

  constructor(
    cells: number,
    readonly weighted = false,
    room = HEAP,
  ) {
    this.count = room.zeros(cells);
    this.means = room.zeros(cells);
    this.squares = room.zeros(cells);
    this.weights = weighted ? room.zeros(cells) : this.count;
    this.squaredWeights = weighted ? room.zeros(cells) : this.count;
    this.adder = room.adderFor?.(this.arrays);
  }

  /** Everything it holds, to be stored or restored. */
  get arrays(): Float64Array[] {
    return [this.count, this.means, this.squares, ...(this.weighted ? [this.weights, this.squaredWeights] : [])];
  }

  /** Adds one value to each cell from `first` on, passing over NaN. */
  add(first: number, values: Float64Array, weight = 1): void {
    if (this.adder) this.adder(first, values, weight);
    else if (this.weighted) this.addWeighted(first, values, weight);
    else this.addUnweighted(first, values);
  }

  /** Welford (1962). */
  private addUnweighted(first: number, values: Float64Array): void {
    const { count, means, squares } = this;
    for (let i = 0, cell = first; i < values.length; i++, cell++) {
      const value = values[i];
      if (Number.isNaN(value)) continue;
      const deviation = value - means[cell];
      means[cell] += deviation / ++count[cell];
      squares[cell] += deviation * (value - means[cell]);
    }
  }

  /** West (1979). */
  private addWeighted(first: number, values: Float64Array, weight: number): void {
    const { count, means, squares, weights, squaredWeights } = this;
    for (let i = 0, cell = first; i < values.length; i++, cell++) {
      const value = values[i];
      if (Number.isNaN(value)) continue;
      const deviation = value - means[cell];
      count[cell]++;
      weights[cell] += weight;
      squaredWeights[cell] += weight * weight;
      means[cell] += deviation * (weight / weights[cell]);
      squares[cell] += weight * deviation * (value - means[cell]);
    }
  }

  /**
   * Takes in `length` cells of `other` (Chan, Golub and LeVeque 1979). Given a `totalWeight`, which needs weighted
   * moments, the weights in each of those cells are first scaled to add up to it.
   */
  merge(other: Moments, totalWeight?: number, to = 0, from = 0, length = this.count.length): void {
    const { count, means, squares, weights, squaredWeights, weighted } = this;
    for (let cell = to, source = from; cell < to + length; cell++, source++) {
      if (other.count[source] === 0) continue;
      const weight = totalWeight ?? other.weights[source];
      const scale = weight / other.weights[source];
      const share = weight / (weights[cell] + weight);
      const deviation = other.means[source] - means[cell];
      squares[cell] += scale * other.squares[source] + deviation * deviation * weights[cell] * share;
      means[cell] += deviation * share;
      count[cell] += other.count[source];
      if (!weighted) continue;
      weights[cell] += weight;
      squaredWeights[cell] += scale * scale * other.squaredWeights[source];
    }
  }

  mean(minCount: number): Float64Array {
    const means = new Float64Array(this.means);
    for (let cell = 0; cell < means.length; cell++)
      if (this.count[cell] < Math.max(1, minCount)) means[cell] = Number.NaN;
    return means;
  }

  /** With n − 1, or its weighted form, so a single value has none. */
  standardDeviation(minCount: number): Float64Array {
    const { count, squares, weights, squaredWeights } = this;
    const deviations = new Float64Array(count.length).fill(Number.NaN);
    for (let cell = 0; cell < count.length; cell++) {
      const freedom = weights[cell] - squaredWeights[cell] / weights[cell];
      if (count[cell] >= Math.max(2, minCount) && freedom > 0) deviations[cell] = Math.sqrt(squares[cell] / freedom);
    }
    return deviations;
  }

  /** (Σw)² / Σw²: so many values of equal weight would give as good a mean. */
  effectiveCount(): Float64Array {
    const { count, weights, squaredWeights } = this;
    const counts = new Float64Array(count.length);
    for (let cell = 0; cell < counts.length; cell++)
      if (count[cell] > 0) counts[cell] = weights[cell] ** 2 / squaredWeights[cell];
    return counts;
  }

  /** The error of the mean of independent values: their standard deviation over the root of the effective count. */
  standardError(minCount: number): Float64Array {
    const [errors, counts] = [this.standardDeviation(minCount), this.effectiveCount()];
    for (let cell = 0; cell < errors.length; cell++) errors[cell] /= Math.sqrt(counts[cell]);
    return errors;
  }
}
