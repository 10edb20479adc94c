import { inThreads } from "../../runtime/threads/modules.js";

export const PROFILE_FILES = inThreads(import.meta.url, () => import("../../io/simulated/atmprf-files.js"));
export const REFERENCE_FILES = inThreads(import.meta.url, () => import("../../io/simulated/era5-files.js"));
