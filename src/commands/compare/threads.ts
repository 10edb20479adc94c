import { inThreads } from "../../runtime/threads/modules.js";

export const COMPARISON = inThreads(import.meta.url, () => import("../../io/records/comparison.js"));
export const FIGURES = inThreads(import.meta.url, () => import("./figures.js"));
