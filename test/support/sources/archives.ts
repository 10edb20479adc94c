// Small archives with the layouts of the real ones, for the mirror to serve. All their data are made up.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";
import { registry } from "zarrita";
import { atmPrf, pressureAt, range } from "../profiles.js";
import { mirror } from "./mirror.js";

export const ERA5 =
  "storage.googleapis.com/weatherbench2/datasets/era5/1959-2022-1h-240x121_equiangular_with_poles_conservative.zarr";
export const AWS = "gnss-ro-data.s3.amazonaws.com/contributed";

export function cdaacPath(stream, year, day, product = "atmPrf") {
  const level = product.endsWith("Phs") ? "level1b" : "level2";
  return `data.cosmic.ucar.edu/gnss-ro/${stream}/${level}/${year}/${day}/${product}_${stream.split("/").at(-1)}_${year}_${day}.tar.gz`;
}

export async function tarball(members) {
  const tar = pack();
  for (const [name, bytes] of Object.entries(members)) tar.entry({ name }, bytes);
  tar.finalize();
  const blocks = [];
  for await (const block of tar) blocks.push(block);
  return gzipSync(Buffer.concat(blocks));
}

/** An isothermal atmPrf file. */
export function profileAt(time, { kelvin = 240, prn = 13, ...attributes } = {}) {
  const [year, month, day, hour, minute] = time.split(/\D/).map(Number);
  const km = range(2, 40, 1);
  const Pres = km.map((z) => pressureAt(1000 * z));
  const columns = { MSL_alt: km, Pres, Temp: km.map(() => kelvin - 273.15), Ref: Pres.map((p) => (77.6 * p) / kelvin) };
  const fileStamp = `CHAM.${year}.${String(day).padStart(3, "0")}.${time.slice(11, 13)}.${time.slice(14, 16)}.G${prn}`;
  return readFileSync(
    atmPrf({
      year,
      month,
      day,
      hour,
      minute,
      fileStamp,
      ...attributes,
      columns: { ...columns, ...attributes.columns },
    }),
  );
}

export async function blosc(values, options = {}) {
  const codec = (await registry.get("blosc")()).fromConfig({
    cname: "lz4",
    clevel: 5,
    shuffle: 1,
    blocksize: 16_384,
    ...options,
  });
  return Buffer.from(await codec.encode(new Uint8Array(values.buffer, values.byteOffset, values.byteLength)));
}

/** The same chunk with its blocks stored last first, as a writer with several threads may leave them. */
export function withBlocksReversed(chunk) {
  const count = Math.ceil(chunk.readUInt32LE(4) / chunk.readUInt32LE(8));
  const starts = [...range(0, count - 1, 1).map((block) => chunk.readUInt32LE(16 + 4 * block)), chunk.length];
  const reversed = Buffer.from(chunk);
  for (let block = count - 1, at = starts[0]; block >= 0; block--) {
    reversed.writeUInt32LE(at, 16 + 4 * block);
    at += chunk.copy(reversed, at, starts[block], starts[block + 1]);
  }
  return reversed;
}

export const LEVELS = [1, 5, 20, 50, 100, 200, 500, 1000];
const START_MS = Date.parse("2003-05-31T00:00Z");

/** In the model, the temperature tells the hour since 1 June 2003. */
export const modelKelvin = (hour) => 230 + hour / 4;

/**
 * An hourly store from 31 May to 4 June 2003, in chunks of eight hours, of which chunk 3 begins on 1 June.
 * `isBlank` says of such an hour that it holds only NaN.
 */
export async function serveStore({ root = ERA5, isBlank = (_) => false, consolidated = true } = {}) {
  const axes = {
    time: BigInt64Array.from(range(0, 119, 1), BigInt),
    level: BigInt64Array.from(LEVELS, BigInt),
    longitude: Float64Array.from(range(0, 330, 30)),
    latitude: Float64Array.from(range(-90, 90, 30)),
  };
  const metadata = { ".zgroup": { zarr_format: 2 }, ".zattrs": { simulated: "true" } };
  const describe = (name, dimensions, dtype, chunks, attributes) => {
    const shape = dimensions.map((axis) => axes[axis].length);
    const compressor = { id: "blosc", cname: "lz4", clevel: 5, shuffle: 1, blocksize: 0 };
    const fill_value = dtype.includes("f") ? "NaN" : null;
    metadata[`${name}/.zarray`] = {
      zarr_format: 2,
      shape,
      chunks,
      dtype,
      compressor,
      fill_value,
      filters: null,
      order: "C",
    };
    metadata[`${name}/.zattrs`] = { _ARRAY_DIMENSIONS: dimensions, ...attributes };
  };
  for (const [name, values] of Object.entries(axes)) {
    const units = name === "time" ? { units: `hours since ${new Date(START_MS).toISOString()}` } : {};
    describe(name, [name], values instanceof Float64Array ? "<f8" : "<i8", [values.length], units);
    mirror.files.set(`${root}/${name}/0`, await blosc(values));
  }
  const fields = {
    temperature: ["K", (hour) => modelKelvin(hour)],
    geopotential: ["m**2 s**-2", (_, level) => 9.80665 * 7000 * Math.log(1000 / level)],
    specific_humidity: ["kg kg**-1", () => 0],
    u_component_of_wind: ["m s**-1", () => 5],
  };
  const [columns, stepValues] = [12 * 7, 12 * 7 * LEVELS.length];
  for (const [name, [units, valueAt]] of Object.entries(fields)) {
    describe(name, Object.keys(axes), "<f4", [8, LEVELS.length, 12, 7], { units });
    for (let chunk = 0; chunk < 15; chunk++) {
      const values = Float32Array.from({ length: 8 * stepValues }, (_, i) => {
        const hour = 8 * chunk + Math.floor(i / stepValues) - 24;
        return isBlank(hour) ? Number.NaN : valueAt(hour, LEVELS[Math.floor((i % stepValues) / columns)]);
      });
      mirror.files.set(`${root}/${name}/${chunk}.0.0.0`, await blosc(values));
    }
  }
  const whole = consolidated ? { ".zmetadata": { zarr_consolidated_format: 1, metadata } } : {};
  for (const [key, content] of Object.entries({ ...metadata, ...whole })) {
    mirror.files.set(`${root}/${key}`, Buffer.from(JSON.stringify(content)));
  }
}

/**
 * The Climate Data Store. `resultOf` gives a request's file, or `{ status, title }` to refuse it.
 * The job stays queued while `state.queued` holds.
 */
export function serveCds(resultOf, datasets = ["reanalysis-era5-complete", "reanalysis-era5.1-complete"]) {
  const state = { queued: false, failed: false, jobs: [] };
  mirror.on(/ cds\.climate\.copernicus\.eu\/api\/retrieve\/v1\//, ({ method, path, headers, body }, response) => {
    const json = (status, content) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(content));
    const [kind, name, more] = path.split("/").slice(4);
    if (kind === "processes" && !datasets.includes(name)) return json(404, { title: "process not found" });
    if (kind === "processes" && !more) return json(200, { id: name });
    const token = headers["private-token"];
    if (token !== "secret-token") return json(401, { title: "permission denied", detail: `${token} is not known` });
    if (method === "POST") {
      const { inputs } = JSON.parse(body);
      const result = resultOf(inputs);
      if (result.title) return json(result.status, result);
      const jobID = `job${state.jobs.push({ dataset: name, inputs })}`;
      mirror.files.set(`object-store.example.org/${jobID}.grib`, result);
      const href = `https://cds.climate.copernicus.eu/api/retrieve/v1/jobs/${jobID}`;
      return json(201, { jobID, status: "accepted", links: [{ rel: "monitor", href }] });
    }
    if (!more) return json(200, { status: state.queued ? "accepted" : state.failed ? "failed" : "successful" });
    if (state.failed) return json(400, { title: "job failed", traceback: "the tape is unavailable" });
    const file = `object-store.example.org/${name}.grib`;
    return json(200, { asset: { value: { href: `https://${file}`, "file:size": mirror.files.get(file).length } } });
  });
  return state;
}
