import { inThreads } from "../../runtime/threads/modules.js";

export const INSPECT_FILE = inThreads(import.meta.url, () => import("./inspect-file.js"));
