import { inThreads } from "../../runtime/threads/modules.js";

export const PROBE = inThreads(import.meta.url, () => import("./probe.js"));
export const READ = inThreads(import.meta.url, () => import("./read.js"));
