/** What a file holds, as the program understands it. A key is absent where it does not apply. */
export interface Inspection {
  file: string;
  /** `other` is a stray in a folder, which `build` passes over. `excess phase` is for `retrieve`. */
  kind: "profiles" | "excess phase" | "reference" | "product" | "other" | "unreadable";
  format?: string;
  simulated?: boolean;
  variables?: string[];
  /** The quantities that have values, whether stored or derived. */
  quantities?: string[];
  /** The first and last time, or a product's bounds, in ISO 8601 UTC. */
  start?: string;
  end?: string;
  calendar?: string;
  steps?: number;
  profiles?: number;
  flagged?: number;
  receivers?: string[];
  grid?: string;
  /** For profiles, of the one that has most. */
  levels?: number;
  /** In hPa for a reference, and otherwise in m unless `levelUnit` is given. */
  levelRange?: [number, number];
  /** Of a product on pressure levels. */
  levelUnit?: "hPa";
  latitudeRange?: [number, number];
  longitudeRange?: [number, number];
  /** What would stop `build` from using the file or part of it, or change the result. */
  problems: string[];
}

/** An `Inspection`, with what a summary of many files needs besides. */
export interface CountedInspection extends Inspection {
  /** Numbers of profiles, by name. */
  counts?: { missions: Record<string, number>; centres: Record<string, number> };
}

export type Findings = Omit<CountedInspection, "file">;
