/** Some steps, rows and columns of the mesh, on all levels. */
export interface Tile {
  /** The index of its first step in the reference. */
  firstStep: number;
  stepCount: number;
  rows: number[];
  /** On a reduced grid, the columns of the longest row. Each row has as many of them as `ringSizes` says. */
  columns: number[];
  ringSizes?: number[];
}

/** The mesh's columns that a tile holds in one of its rows, which counts within the tile. */
export function columnsOf({ columns, ringSizes }: Tile, row: number): number[] {
  return ringSizes ? wholeRing(ringSizes[row]) : columns;
}

const rings: number[][] = [];

function wholeRing(size: number): number[] {
  rings[size] ??= Array.from({ length: size }, (_, column) => column);
  return rings[size];
}
