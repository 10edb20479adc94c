/** Count, mean and squared deviations for many cells. Nothing is summed raw, so large values do not cancel. */
export class Moments {
  readonly count: Float64Array;
  private readonly means: Float64Array;
  private readonly squares: Float64Array;

  constructor(cells: number) {
    this.count = new Float64Array(cells);
    this.means = new Float64Array(cells);
    this.squares = new Float64Array(cells);
  }

  /** Adds one value to each cell from `first` on, passing over NaN (Welford 1962). */
  add(first: number, values: Float64Array): void {
    const { count, means, squares } = this;
    for (let i = 0, cell = first; i < values.length; i++, cell++) {
      const value = values[i];
      if (Number.isNaN(value)) continue;
      const deviation = value - means[cell];
      means[cell] += deviation / ++count[cell];
      squares[cell] += deviation * (value - means[cell]);
    }
  }

  /** Takes in everything that was added to `other` (Chan, Golub and LeVeque 1979). */
  merge(other: Moments): void {
    const { count, means, squares } = this;
    for (let cell = 0; cell < count.length; cell++) {
      if (other.count[cell] === 0) continue;
      const share = other.count[cell] / (count[cell] + other.count[cell]);
      const deviation = other.means[cell] - means[cell];
      squares[cell] += other.squares[cell] + deviation * deviation * count[cell] * share;
      means[cell] += deviation * share;
      count[cell] += other.count[cell];
    }
  }

  mean(minCount: number): Float64Array {
    return this.means.map((mean, cell) => (this.count[cell] >= Math.max(1, minCount) ? mean : Number.NaN));
  }

  /** With n − 1, so a single value has none. */
  standardDeviation(minCount: number): Float64Array {
    return this.squares.map((sum, cell) =>
      this.count[cell] >= Math.max(2, minCount) ? Math.sqrt(sum / (this.count[cell] - 1)) : Number.NaN,
    );
  }
}
