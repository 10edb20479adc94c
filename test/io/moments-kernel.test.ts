import { expect, test } from "vitest";
import { inWorkspace } from "../../src/io/containers/workspace.js";
import { WORKSPACE_ROOM } from "../../src/io/moments-kernel.js";
import { Moments } from "../../src/science/climatology/moments.js";
import { Random } from "../../src/science/simulation/random.js";

test.each([false, true])("the kernel adds to the same bits as the plain loop (weighted: %s)", (weighted) =>
  inWorkspace(async () => {
    const random = new Random(3);
    for (const length of [1, 2, 7, 8]) {
      const values = WORKSPACE_ROOM.zeros(length);
      const [fast, plain] = [new Moments(3 * length, weighted, WORKSPACE_ROOM), new Moments(3 * length, weighted)];
      expect(WORKSPACE_ROOM.adderFor(fast.arrays)).toBeDefined();
      for (let i = 0; i < 60; i++) {
        values.set(values.map(() => (random.uniform() < 0.3 ? Number.NaN : 300 * random.uniform() - 100)));
        const weight = random.uniform();
        for (const moments of [fast, plain]) moments.add((i % 3) * length, values, weight);
      }
      expect(fast.arrays).toEqual(plain.arrays);
    }
  }),
);
