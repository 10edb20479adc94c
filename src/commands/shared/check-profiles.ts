import type { TimeSpan } from "../../base/time.js";
import type { Pool } from "../../runtime/threads/pool.js";
import type { CheckedDekad } from "../../science/climatology/checked-profiles.js";
import type { Wanted } from "../../science/profiles/wanted.js";
import { checkStored } from "./check-dekad.js";
import { type Stored, storedAround } from "./level-store.js";
import { CHECK } from "./threads.js";

/** Fewer profiles than this are checked sooner than a thread has compiled the code for it. */
const WORTH_A_THREAD = 5000;

/** Checks the dekads side by side. */
export function checkProfiles(
  dekads: readonly TimeSpan[],
  stored: Stored,
  wanted: Wanted,
  pool: Pool,
): Promise<CheckedDekad[]> {
  return Promise.all(
    dekads.map(async (dekad) => {
      const near = storedAround(stored, dekad);
      const isLarge = near.runs.reduce((sum, { count }) => sum + count, 0) >= WORTH_A_THREAD;
      return (isLarge ? pool.module(CHECK).checkStored : checkStored)(dekad, near, wanted);
    }),
  );
}
