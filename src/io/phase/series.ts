import { ContentError } from "../../base/errors.js";
import type { Variable } from "../containers/dataset.js";

/** The `width` series in `values`, which lie along time and one other dimension of `variable`, in either order. */
export function seriesOf(variable: Variable, values: Float64Array, time: Variable, width: number): Float64Array[] {
  // The dimensions before the samples' own count records, and `values` holds one record.
  const records = time.dimensions.length - 1;
  const [dimensions, shape] = [variable.dimensions.slice(records), variable.shape.slice(records)];
  const axis = dimensions.indexOf(time.dimensions[records]);
  const count = time.shape[records];
  if (shape.length !== 2 || shape[axis] !== count || shape[1 - axis] !== width) {
    throw new ContentError(`${variable.name} does not hold ${width} values for each time`);
  }
  return Array.from({ length: width }, (_, j) =>
    axis === 0
      ? new Float64Array(count).map((_, i) => values[i * width + j])
      : values.slice(j * count, (j + 1) * count),
  );
}

/** x, y and z of each sample in turn. */
export function interleaved([x, y, z]: Float64Array[]): Float64Array {
  const all = new Float64Array(3 * x.length);
  for (let i = 0; i < x.length; i++) {
    all[3 * i] = x[i];
    all[3 * i + 1] = y[i];
    all[3 * i + 2] = z[i];
  }
  return all;
}
