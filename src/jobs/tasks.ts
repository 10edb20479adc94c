// The work that runs in worker threads. Each task loads its own modules, so a thread pays only for what it does.
import type { OutputDataset } from "../containers/dataset.js";
import type { Format } from "../product/report.js";
import type { Profile } from "../profiles/profile.js";
import type { InputFile } from "../profiles/read-files.js";
import type { TileJob, TileResult } from "../reference/scan-tile.js";
import type { SimulatedDay } from "../simulation/atmprf-files.js";
import type { SimulatedReference } from "../simulation/era5-files.js";
import type { Inspection } from "./inspection.js";
import type { Batch } from "./read-batch.js";

export const TASKS = {
  readProfiles: async (files: InputFile[]): Promise<Batch<Profile>> =>
    (await import("./read-batch.js")).readBatch(files, (profile) => profile),

  scanTile: async (job: TileJob): Promise<TileResult> => (await import("../reference/scan-tile.js")).scanTile(job),

  async writeProduct({
    path,
    format,
    dataset,
  }: {
    path: string;
    format: Format;
    dataset: OutputDataset;
  }): Promise<void> {
    if (format === "zarr") await (await import("../containers/zarr-writer.js")).writeZarr(path, dataset);
    else await (await import("../containers/netcdf4-writer.js")).writeNetcdf4(path, dataset);
  },

  isOurOutput: async (path: string): Promise<boolean> => (await import("../product/marker.js")).isOurOutput(path),

  inspect: async (file: InputFile): Promise<Inspection> => (await import("./inspect-file.js")).inspectFile(file),

  simulateDay: async (day: SimulatedDay): Promise<void> =>
    (await import("../simulation/atmprf-files.js")).writeSimulatedDay(day),

  simulateReference: async (request: SimulatedReference): Promise<void> =>
    (await import("../simulation/era5-files.js")).writeSimulatedReference(request),
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
