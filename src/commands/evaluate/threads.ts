import { inThreads } from "../../runtime/threads/modules.js";

export const READ = inThreads(import.meta.url, () => import("./read.js"));
