import { defineConfig } from "vitest/config";

// Jobs start worker threads, which need compiled code, so their tests import dist/. `npm test` builds it first.
// The mirror is no address, so no test can make a request unless it starts a server of its own and names that.
const shared = {
  env: { CHAMPCLIM_MIRROR: "none" },
  testTimeout: 300_000,
  hookTimeout: 300_000,
  server: { deps: { external: [/\/dist\//] } },
};

// Many simulated events or years each. They need only Node, but would take `npm test` past four minutes.
const long = [
  "test/commands/{evaluate,simulate,study}/*.test.ts",
  "test/commands/trends/{gaps,trends}.test.ts",
  "test/commands/build/parts.test.ts",
  "test/commands/compare/model.test.ts",
  "test/science/retrieval/flags.test.ts",
  "test/fuzz/*.test.ts",
];

export default defineConfig({
  test: {
    // The default leaves one core idle, which on a small machine is half of them.
    maxWorkers: "100%",
    projects: [
      { test: { ...shared, name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/external/**", ...long] } },
      { test: { ...shared, name: "long", include: long } },
      // These need the real sample files, Debian's tools, or the npm registry. `.ci/run` runs them.
      { test: { ...shared, name: "external", include: ["test/external/*.test.ts"] } },
    ],
  },
});
