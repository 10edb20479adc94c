import { ContentError } from "../../base/errors.js";
import { ringOf } from "./mesh.js";
import type { TileJob } from "./reference.js";
import { columnsOf } from "./tile.js";

/** A column whose heights do not rise as its pressure falls. Its step counts within the tile. */
export class DisorderedColumn extends ContentError {
  constructor(
    readonly step: number,
    readonly place: string,
  ) {
    super(`the geopotential does not rise with height at ${place}`);
  }
}

export function disordered({ tile, mesh }: TileJob, step: number, row: number, column: number): DisorderedColumn {
  const longitudeDeg = ringOf(mesh, tile.rows[row]).longitudesDeg[columnsOf(tile, row)[column]];
  return new DisorderedColumn(step, `${mesh.latitudesDeg[tile.rows[row]]}° N, ${longitudeDeg}° E`);
}
