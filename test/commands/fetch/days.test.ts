import { existsSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test, vi } from "vitest";
import { fetch } from "../../../dist/index.js";
import { inRepository } from "../../support/products.js";
import { read, textFile } from "../../support/profiles.js";
import { AWS, cdaacPath, profileAt, tarball } from "../../support/sources/archives.js";
import { FAULTS, filesUnder, mirror } from "../../support/sources/mirror.js";

async function serveDay(stream, year, day, date, product = "atmPrf") {
  const path = cdaacPath(stream, year, day, product);
  mirror.files.set(path, await tarball({ atmPrf_a_nc: profileAt(`${date}T03:00`) }));
  return path;
}

async function fetched(sources, period, more = {}) {
  const said = [];
  const say = (message) => said.push(message);
  return { ...(await fetch({ sources, period, jobs: 1, onWarning: say, onNotice: say, ...more })), said };
}

const cached = (pattern) => filesUnder(mirror.cache).filter((name) => pattern.test(name));

test("a day becomes a table that reads as its archive does, and a second run downloads nothing", async () => {
  const archive = await tarball({
    atmPrf_a_nc: profileAt("2003-06-01T03:00"),
    atmPrf_b_nc: profileAt("2003-06-01T04:00", { kelvin: 5000, bad: "1" }),
    atmPrf_cut_nc: profileAt("2003-06-01T05:00").subarray(0, 300),
    README: "notes",
  });
  const path = cdaacPath("champ/repro2016", 2003, 152);
  mirror.files.set(path, archive);
  await serveDay("champ/repro2016", 2003, 154, "2003-06-03");
  const period = "2003-06-01/2003-06-03";
  const dry = await fetched("cdaac:champ", period, { dryRun: true });
  expect([dry.bytes, dry.paths, mirror.sent(), filesUnder(mirror.cache)]).toEqual([archive.length, [], 0, []]);
  expect(dry.said[0]).toMatch(/^To download: [\d.]+ kB from cdaac:champ\./);

  const first = await fetched("cdaac:champ", period);
  expect(first.sources).toMatchObject([
    { missing: ["2003-06-02"], missing_count: 1, used: [{ processing: "repro2016 atmPrf", count: 1 }] },
  ]);
  expect(first.said).toContain("cdaac:champ lacks 1 day: 2003-06-02.");
  expect([cached(/\.tar\.gz$/), mirror.requests(/_154/)]).toEqual([[], []]);
  const [table, original] = [await read(first.paths[0]), await read(textFile("day.tar.gz", archive))];
  expect(original.items[1].impossibleValues).toBeGreaterThan(0);
  expect(table.items).toEqual(original.items);
  expect(table).toMatchObject({
    filesRead: 2,
    unreadable: [{ file: `https://${path}/atmPrf_cut_nc`, cause: original.unreadable[0].cause }],
    passedOver: [`https://${path}/README`],
  });

  mirror.log = [];
  expect((await fetched("cdaac:champ", period, { offline: true })).sources).toEqual(first.sources);
  await expect(fetched("cdaac:champ", "2003-06-03", { offline: true })).rejects.toThrow("is not in the cache");
  expect(mirror.log).toEqual([]);
  mirror.on(/./, FAULTS.status(503), 1);
  expect((await fetched("cdaac:champ", period)).said[0]).toMatch("cannot be asked for what it lacked");
  await serveDay("champ/repro2016", 2003, 153, "2003-06-02");
  expect((await fetched("cdaac:champ", period)).paths).toHaveLength(2);
  expect(mirror.requests(/_152/)).toEqual([]);

  truncateSync(first.paths[0], 100);
  await fetched("cdaac:champ", "2003-06-01", { keepArchives: true });
  expect((await read(first.paths[0])).items).toHaveLength(2);
  expect(readFileSync(join(mirror.cache, "v1", path)).equals(archive)).toBe(true);
});

test("each day has its best processing, a mix is named, and a named processing is kept to", async () => {
  await serveDay("cosmic1/repro2021", 2007, 274, "2007-10-01");
  for (const day of [1, 2]) await serveDay("cosmic1/repro2013", 2007, 273 + day, `2007-10-0${day}`);
  const mixed = await fetched("cdaac:COSMIC-1", "2007-10-01/2007-10-03");
  expect(mixed.paths.map((path) => basename(path))).toEqual([
    "atmPrf_repro2021_2007_274.arrow",
    "atmPrf_repro2013_2007_275.arrow",
  ]);
  expect(mixed.said.at(-1)).toMatch(/mixes.*repro2021 atmPrf on 2007-10-01; repro2013 atmPrf on 2007-10-02/);
  mirror.log = [];
  await fetched("cdaac:cosmic1", "2007-10-01/2007-10-03");
  expect(mirror.log).toEqual([]);
  const { sources } = await fetched("cdaac:cosmic1/repro2013", "2007-10-01/2007-10-03");
  expect(sources[0].used).toEqual([
    { processing: "repro2013 atmPrf", count: 2, first: "2007-10-01", last: "2007-10-02" },
  ]);
});

test("no fault is taken for a missing day, passes to a worse processing, or stays in the cache", async () => {
  vi.stubEnv("CHAMPCLIM_RETRIES", "0");
  const path = await serveDay("cosmic1/repro2021", 2007, 274, "2007-10-01");
  await serveDay("cosmic1/repro2013", 2007, 274, "2007-10-01");
  const good = mirror.files.get(path);
  const run = () => fetched("cdaac:cosmic1", "2007-10-01");
  for (const [fault, times, words] of [
    [FAULTS.status(500), 1, "status 500"],
    [FAULTS.page(), 2, "web page"],
    [FAULTS.status(403), 2, "status 403"],
    [FAULTS.body("Service unavailable"), 2, "not an archive"],
    [FAULTS.body(good.subarray(0, -40)), 2, "cut short"],
  ]) {
    mirror.on(/repro2021/, fault, times);
    await expect(run()).rejects.toThrow(words);
    expect(filesUnder(mirror.cache)).toEqual([]);
  }
  expect((await run()).sources[0].used[0].processing).toBe("repro2021 atmPrf");
});

test("two runs that share a cache download each day once", async () => {
  for (const day of [1, 2]) await serveDay("champ/repro2016", 2003, 151 + day, `2003-06-0${day}`);
  const [one, other] = await Promise.all([1, 2].map(() => fetched("cdaac:champ", "2003-06-01/2003-06-03")));
  expect(one.paths).toEqual(other.paths);
  expect([mirror.requests(/^GET/).length, cached(/lock|work/)]).toEqual([2, []]);
});

test("a download that cannot fit is refused before it starts", async () => {
  mirror.on(/HEAD/, (_, response) => response.writeHead(200, { "content-length": 4e15 }).end());
  await expect(fetched("cdaac:champ", "2003-06-01")).rejects.toThrow("not enough free space");
  expect(mirror.requests(/^GET/)).toEqual([]);
});

test("AWS gives one centre, in either format version, and its keys cannot leave the cache", async () => {
  const old = (centre) => `${AWS}/v1.1/${centre}/champ/refractivityRetrieval/2003/06/01/`;
  for (const hour of ["01", "02", "03"]) {
    const name = `refractivityRetrieval_champ_ucar_2016.2430_champ-G10-20030601${hour}00.nc`;
    mirror.files.set(old("ucar") + name, profileAt(`2003-06-01T${hour}:00`));
  }
  mirror.files.set(`${old("ucar")}../../../../../../../../../../evil.nc`, Buffer.from("evil"));
  mirror.files.set(`${old("romsaf")}one.nc`, profileAt("2003-06-01T09:00"));
  const key = "gnssro_champ_ucar_l2a/2003/06/02/gnssro_champ_ucar_l2a_2016.2430_champ-G10-200306020100.nc4";
  mirror.files.set(`${AWS}/v2.0/${key}`, profileAt("2003-06-02T01:00"));
  const { paths, sources, said } = await fetched("aws:champ", "2003-06-01/2003-06-04");
  expect((await read(paths[0])).items).toHaveLength(3);
  expect(sources[0].used.map(({ processing }) => processing)).toEqual([
    "ucar l2a/v1.1 2016.2430",
    "ucar l2a/v2.0 2016.2430",
  ]);
  expect(sources[0].missing).toEqual(["2003-06-03"]);
  expect(said[0]).toMatch(/Passed over names.*evil/);
  expect([
    mirror.requests(/evil|romsaf/),
    filesUnder(join(mirror.cache, "..")).filter((name) => /evil/.test(name)),
  ]).toEqual([[], []]);
  expect((await read((await fetched("aws:champ/romsaf", "2003-06-01")).paths[0])).items).toHaveLength(1);
});

test("a wrong request is refused in words, with no request", async () => {
  for (const [source, period, words] of [
    ["cdac:champ", "2003", 'no source called "cdac"'],
    ["cdaac:", "2003", "needs a mission"],
    ["cdaac:chomp", "2003", 'no mission "chomp"'],
    ["cdaac:champ/nrt", "2003", 'nothing called "nrt"'],
    ["cdaac:champ", "months", "needs dates"],
    ["cdaac:champ", "JJA2010", "its dates are 2001-05-19 to 2008-10-05"],
    ["ftp://example.org/a", "2003", "no address that can be read"],
  ]) {
    await expect(fetched(source, period)).rejects.toThrow(words);
  }
  expect([mirror.log, existsSync(mirror.cache)]).toEqual([[], false]);
});

test("a moved archive needs only a copy of its JSON file, whose faults are named", async () => {
  const shipped = readFileSync(inRepository("sources/cdaac.json"), "utf8");
  const moved = textFile(
    "moved.json",
    shipped.replace("https://data.cosmic.ucar.edu/gnss-ro/", "https://example.org/ro"),
  );
  const path = await serveDay("champ/repro2016", 2003, 152, "2003-06-01");
  mirror.files.set(path.replace("data.cosmic.ucar.edu/gnss-ro", "example.org/ro"), mirror.files.get(path));
  expect((await fetched(`${moved}:champ`, "2003-06-01")).paths[0]).toContain("example.org");
  for (const [from, to, words] of [
    [/\{doy\}/g, "152", "does not hold the whole date"],
    ["{tag}", "{tags}", "has {tags}"],
    ["2001-05-19", "2001-139", "is not a day"],
    ['version": 1', 'version": 2', "Upgrade champclim"],
  ]) {
    writeFileSync(moved, shipped.replace(from, to));
    await expect(fetched(`${moved}:champ`, "2003-06-01")).rejects.toThrow(words);
  }
});
