// Sources and a cache as a release left them. Nothing in stored/ is ever rewritten.
import { expect, test } from "vitest";
import { fetch } from "../../../dist/index.js";
import { inRepository } from "../../support/products.js";
import { read } from "../../support/profiles.js";
import "../../support/sources/mirror.js";

test("a cache of version 1 serves each kind of source of version 1, offline", async () => {
  const sources = ["days.json:simulated", "store.json:", "months.json:", "cds.json:"];
  const { paths, sources: reports } = await fetch({
    sources: sources.map((name) => inRepository(`test/stored/sources-v1/${name}`)),
    period: "2003-06-01/2003-06-03",
    cache: inRepository("test/stored/cache-v1"),
    offline: true,
    jobs: 1,
  });
  expect(reports.map(({ used, missing }) => [used[0].count, missing])).toEqual([
    [1, ["2003-06-02"]],
    [1, ["2003-06-02T00:00:00Z"]],
    [8, []],
    [8, []],
  ]);
  expect(await read(paths[0])).toMatchObject({
    items: [{ timeMs: Date.parse("2003-06-01T03:00:40Z"), simulated: true }],
    filesRead: 1,
    unreadable: [{ file: "https://example.org/ro/simulated/old/first/first_2003_152.tar.gz/atmPrf_empty_nc" }],
  });
});
