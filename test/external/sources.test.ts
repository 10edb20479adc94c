// Sources at their real size and with real files, a real S3 server, and a proxy. Every server is on the loopback address.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { fetch as fetchSources, ingest } from "../../dist/index.js";
import { condaProgram, run, shared, tool } from "../support/external.js";
import { built, openProduct } from "../support/products.js";
import { read, readEverything, textFile } from "../support/profiles.js";
import { scratch } from "../support/scratch.js";
import { cdaacPath, ERA5, profileAt, tarball } from "../support/sources/archives.js";
import { allowPort, command, FAULTS, filesUnder, listen, mirror } from "../support/sources/mirror.js";

const REAL = shared("data/profiles/cdaac-atmPrf");

async function serveRealDay() {
  const members = readdirSync(REAL).map((name) => [name, readFileSync(join(REAL, name))]);
  mirror.files.set(cdaacPath("cosmic1/repro2021", 2007, 274), await tarball(Object.fromEntries(members)));
}

test("a build from sources, killed halfway and run again, has the values of a build from the same files on disk", async () => {
  const [store, file, out] = [scratch("era5.zarr"), scratch("era5.nc"), scratch()];
  tool("make_era5_store", store, file, "2007-10-01");
  for (const name of filesUnder(store)) mirror.files.set(`${ERA5}/${name}`, readFileSync(join(store, name)));
  await serveRealDay();
  const period = "2007-10-01/2007-10-02";
  const args = ["build", "cdaac:cosmic1", "--reference", "era5:", "--period", period, "--out", out, "--min-count", "1"];
  const options = ["--grid", "zonal-18", "--format", "zarr", "--no-external-qc"];

  const killed = command(...args, ...options);
  // The last chunk is asked for only once an earlier one is done.
  mirror.on(
    /GET.*geopotential\/53418\./,
    (request, response, answer) => {
      FAULTS.cut({ hang: true })(request, response, answer);
      killed.child.kill("SIGKILL");
    },
    1,
  );
  expect((await killed.done).status).toBe(null);
  const held = filesUnder(mirror.cache).filter((name) => /\/era5_[^/]*\.nc$/.test(name)).length;
  expect(held).toBeGreaterThan(0);
  expect(held).toBeLessThan(5);
  const { status, stderr } = await command(...args, ...options).done;
  expect([status, stderr]).toEqual([0, expect.stringMatching(/To download: about [\d.]+ MB/)]);

  const fromSources = await openProduct(join(out, "champclim_zonal-18_20071001-20071002.zarr"));
  const fromDisk = await built({ profiles: REAL, reference: file, period, externalQc: false, matchResolution: true });
  expect(fromDisk.values.dry_temperature_bias_matched.filter(Number.isFinite).length).toBeGreaterThan(20);
  expect(Object.keys(fromSources.values)).toEqual(Object.keys(fromDisk.values));
  for (const [name, expected] of Object.entries(fromDisk.values)) {
    // The model is summed in single precision, in an order that follows its files' layout. That moves the last two bits
    // of its means over the bins, and so of what follows from them.
    const follows = /_(reference|corrected|sampling_error|total_error)/.test(name);
    const isNear = (value, other) => follows && Math.abs(value - other) <= 2 ** -22 * Math.max(256, value);
    const values = fromSources.values[name];
    expect([name, expected.findIndex((value, i) => !Object.is(value, values[i]) && !isNear(value, values[i]))]).toEqual(
      [name, -1],
    );
  }
  // Five of the 32 steps in these chunks are wanted, and some came twice.
  const whole = [...mirror.files].reduce((sum, [path, bytes]) => sum + (/\.0\.0\.0$/.test(path) ? bytes.length : 0), 0);
  expect(mirror.sent(/\.0\.0\.0$/) / whole).toBeLessThan(0.36);
});

test("the table of a real day holds all that its files give, in less room than their archive", async () => {
  await serveRealDay();
  const { paths, bytes } = await fetchSources({ sources: "cdaac:cosmic1", period: "2007-10-01", jobs: 1 });
  const originals = await Promise.all(readdirSync(REAL).map((name) => readEverything(join(REAL, name))));
  expect((await readEverything(paths[0])).items).toEqual(originals.flatMap(({ items }) => items));
  expect(readFileSync(paths[0]).length).toBeLessThan(bytes);
});

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** SeaweedFS, on this machine alone and with its telemetry off. It gives the address of its S3 interface. */
async function startS3() {
  const services = ["s3", "master", "volume", "filer"].flatMap((name) => [`${name}.port`, `${name}.port.grpc`]);
  const [ports, folder] = [await freePorts(services.length), scratch()];
  const identities = [{ name: "anonymous", actions: ["Admin", "Read", "List", "Write"] }];
  const config = textFile("s3.json", JSON.stringify({ identities }));
  const server = spawn(
    condaProgram("weed"),
    [
      ...[
        "server",
        "-s3",
        `-s3.config=${config}`,
        `-dir=${folder}`,
        "-ip=127.0.0.1",
        "-ip.bind=127.0.0.1",
        "-master.telemetry=false",
      ],
      ...[
        "-s3.port.iceberg=0",
        "-master.peers=none",
        "-master.volumeSizeLimitMB=64",
        "-volume.max=30",
        "-volume.minFreeSpace=0",
      ],
      ...services.map((flag, i) => `-${flag}=${ports[i]}`),
    ],
    { cwd: folder, stdio: "ignore", env: { HOME: folder, TMPDIR: folder } },
  );
  onTestFinished(() => {
    server.kill("SIGKILL");
    // It puts a socket for each port in /tmp, whatever TMPDIR is.
    const isOwn = (name) => ports.some((port) => new RegExp(`^seaweedfs-.*-${port}\\.sock$`).test(name));
    for (const name of readdirSync("/tmp").filter(isOwn)) rmSync(join("/tmp", name), { force: true });
  });
  allowPort(ports[0]);
  const address = `http://127.0.0.1:${ports[0]}`;
  while (!(await fetch(address).catch(() => undefined))) {
    if (server.exitCode !== null) throw new Error(`SeaweedFS ended with status ${server.exitCode}`);
    await sleep(200);
  }
  return address;
}

test("aws: and s3:// read a real S3 server, past the first page of its listing", async () => {
  const address = await startS3();
  // As a mirror, the server has a bucket that is named for the real one's host.
  const tryPut = async (key, body) => {
    const response = await fetch(`${address}/gnss-ro-data.s3.amazonaws.com/${key}`, { method: "PUT", body });
    expect([response.status, await response.text()]).toEqual([200, ""]);
  };
  // It answers before it is ready to store.
  const put = (key, body = undefined) => vi.waitFor(() => tryPut(key, body), { timeout: 60_000, interval: 300 });
  await put("");
  const folder = "contributed/v1.1/ucar/champ/refractivityRetrieval/2003/06/01";
  const profile = profileAt("2003-06-01T03:00");
  const keys = Array.from(
    { length: 1003 },
    (_, i) => `${folder}/refractivityRetrieval_champ_ucar_2016.2430_champ-G10-${200306010000 + i}.nc`,
  );
  for (let i = 0; i < keys.length; i += 20) await Promise.all(keys.slice(i, i + 20).map((key) => put(key, profile)));

  vi.stubEnv("CHAMPCLIM_MIRROR", address);
  const { paths, sources } = await fetchSources({ sources: "aws:champ", period: "2003-06-01/2003-06-03", jobs: 1 });
  expect((await read(paths[0])).filesRead).toBe(1003);
  expect(sources[0]).toMatchObject({ used: [{ processing: "ucar l2a/v1.1 2016.2430" }], missing: ["2003-06-02"] });
  const one = await ingest({ profiles: `s3://gnss-ro-data/${keys[7]}`, out: scratch("one.csv"), jobs: 1 });
  expect(one.profiles).toBe(1);
});

test("HTTPS goes through HTTPS_PROXY, and only to a server that is trusted", async () => {
  const [key, cert] = [scratch("key.pem"), scratch("cert.pem")];
  const subject = ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"];
  run("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, ...subject]);
  // The command may not connect to it, so whatever arrives has come through the proxy.
  const secure = await listen(createSecureServer({ key: readFileSync(key), cert: readFileSync(cert) }, mirror.handle), {
    allowed: false,
  });
  const proxy = createServer().on("connect", ({ url }, client) => {
    if (url !== secure) return client.destroy();
    const server = connect({ host: "127.0.0.1", port: Number(url.split(":")[1]) }, () =>
      client.write("HTTP/1.1 200 OK\r\n\r\n"),
    );
    for (const socket of [client, server]) socket.on("error", () => {});
    return client.pipe(server).pipe(client);
  });
  vi.stubEnv("HTTPS_PROXY", `http://${await listen(proxy)}`);
  vi.stubEnv("CHAMPCLIM_MIRROR", `https://${secure}`);
  mirror.files.set("example.org/a.csv", Buffer.from("data"));
  const fetchFile = () => {
    const { done } = command("fetch", "https://example.org/a.csv");
    allowPort(secure.split(":")[1]);
    return done;
  };
  const ports = process.env.CHAMPCLIM_TEST_PORTS;
  expect((await fetchFile()).stderr).toMatch(/no secure connection.*NODE_EXTRA_CA_CERTS/);
  vi.stubEnv("CHAMPCLIM_TEST_PORTS", ports);
  vi.stubEnv("NODE_EXTRA_CA_CERTS", cert);
  expect(readFileSync((await fetchFile()).stdout.trim(), "utf8")).toBe("data");
});
