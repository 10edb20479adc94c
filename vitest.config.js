import { defineConfig } from "vitest/config";

// Jobs start worker threads, which need compiled code, so their tests import dist/. `npm test` builds it first.
// The mirror is no address, so no test can make a request unless it starts a server of its own and names that.
const shared = {
  env: { CHAMPCLIM_MIRROR: "none" },
  testTimeout: 300_000,
  hookTimeout: 300_000,
  server: { deps: { external: [/\/dist\//] } },
};

export default defineConfig({
  test: {
    // The default leaves one core idle, which on a small machine is half of them.
    maxWorkers: "100%",
    projects: [
      { test: { ...shared, name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/external/**"] } },
      // These need the real sample files, Debian's tools, or the npm registry. `.ci/run` runs them.
      { test: { ...shared, name: "external", include: ["test/external/*.test.ts"] } },
    ],
  },
});
