// The work that runs in worker threads. Each task loads its own modules, so a thread pays only for what it does.
import type { OutputDataset } from "../../io/containers/dataset.js";
import type { Format } from "../../io/products/report.js";
import type { InputFile } from "../../io/profiles/read-files.js";
import type { TileJob, TileResult } from "../../io/reference/scan-tile.js";
import type { SimulatedDay } from "../../io/simulated/atmprf-files.js";
import type { SimulatedReference } from "../../io/simulated/era5-files.js";
import type { Profile } from "../../science/profiles/profile.js";
import type { Inspection } from "../inspect/inspection.js";
import type { Batch } from "./read-batch.js";

export const TASKS = {
  readProfiles: async (files: InputFile[]): Promise<Batch<Profile>> =>
    (await import("./read-batch.js")).readBatch(files, (profile) => profile),

  scanTile: async (job: TileJob): Promise<TileResult> =>
    (await import("../../io/reference/scan-tile.js")).scanTile(job),

  async writeProduct({
    path,
    format,
    dataset,
  }: {
    path: string;
    format: Format;
    dataset: OutputDataset;
  }): Promise<void> {
    if (format === "zarr") await (await import("../../io/containers/zarr/writer.js")).writeZarr(path, dataset);
    else await (await import("../../io/containers/netcdf/netcdf4-writer.js")).writeNetcdf4(path, dataset);
  },

  isOurOutput: async (path: string): Promise<boolean> =>
    (await import("../../io/products/marker.js")).isOurOutput(path),

  inspect: async (file: InputFile): Promise<Inspection> =>
    (await import("../inspect/inspect-file.js")).inspectFile(file),

  simulateDay: async (day: SimulatedDay): Promise<void> =>
    (await import("../../io/simulated/atmprf-files.js")).writeSimulatedDay(day),

  simulateReference: async (request: SimulatedReference): Promise<void> =>
    (await import("../../io/simulated/era5-files.js")).writeSimulatedReference(request),
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
