import type { Grid } from "../grid/grid.js";
import type { Channel, Layout } from "../grid/layout.js";
import type { Wanted } from "../profiles/wanted.js";
import type { Weighting } from "./accumulator.js";
import type { UncertaintyModel } from "./error-budget.js";

/** Every choice that decides a climatology's numbers, as plain data that can be stored or sent to a thread. */
export interface Method {
  wanted: Wanted;
  grids: Grid[];
  /** For each grid, what it holds. */
  channels: Channel[][];
  /** The row that holds all those channels, and the levels of quality control. */
  layout: Layout;
  externalQc: boolean;
  weighting: Weighting;
  matchResolution?: boolean;
  minCount: number;
  uncertainty?: UncertaintyModel;
  /** The profiles' own uncertainties are summed too. Parts of the first format have `uncertainty` without this. */
  statedVariances?: boolean;
}
