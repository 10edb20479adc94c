import { once } from "node:events";
import { existsSync, realpathSync, statSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { blame, ChampclimError, causeOf, fileError } from "../../base/errors.js";
import { checkOptions, type OptionNames } from "../../base/option-names.js";
import type { JobOptions } from "../../base/options.js";

const DEFAULT_PORT = 8000;

export interface ServeOptions extends Pick<JobOptions, "onWarning" | "signal"> {
  /** A site or an atlas. */
  folder: string;
  /** The default is 127.0.0.1, which only this machine can reach. */
  host?: string;
  /** The default is 8000, or any free port if that is taken. 0 asks for any free port. */
  port?: number;
}

const SERVE_OPTIONS: OptionNames<ServeOptions> = {
  folder: true,
  host: true,
  port: true,
  onWarning: true,
  signal: true,
};

export interface Serving {
  url: string;
  close(): Promise<void>;
}

function rootOf(folder: string): string {
  try {
    if (statSync(folder).isDirectory()) return realpathSync(folder);
  } catch (error) {
    throw blame(folder, error);
  }
  throw fileError(folder, "it is not a folder. Give the folder that champclim site wrote");
}

/** Serves a folder over HTTP until it is closed or aborted. */
export async function serve(options: ServeOptions): Promise<Serving> {
  checkOptions("serve", options, SERVE_OPTIONS);
  const { folder, host = "127.0.0.1", port, signal, onWarning } = options;
  if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port <= 65_535)) {
    throw new ChampclimError("usage", `--port is ${port}. Give a whole number from 0 to 65535.`);
  }
  // Node would take an empty name for every address of the machine.
  if (host.trim() === "") throw new ChampclimError("usage", "--host is empty. Give an address, or leave it out.");
  const root = rootOf(folder);
  if (!existsSync(join(root, "index.html"))) {
    throw fileError(folder, "it has no index.html. Give the folder that champclim site or champclim atlas wrote");
  }
  const [{ createServer }, { handlerFor, isLoopback }] = await Promise.all([
    import("node:http"),
    import("./server.js"),
  ]);
  const loopback = isLoopback(host);
  const server = createServer(handlerFor({ root, loopback }));
  const listen = (at: number): Promise<unknown> => once(server.listen(at, host), "listening");
  const taken = (error: unknown): boolean => (error as { code?: string }).code === "EADDRINUSE";
  await listen(port ?? DEFAULT_PORT)
    .catch((error: unknown) => (port === undefined && taken(error) ? listen(0) : Promise.reject(error)))
    .catch((error: unknown) => {
      const cause = taken(error) ? "it is in use" : causeOf(error).split(". ")[0];
      const place = `Port ${port ?? DEFAULT_PORT} of ${host}`;
      throw new ChampclimError(
        "output",
        `${place} cannot be opened: ${cause}. Choose another --port or --host.`,
        undefined,
        { cause: error },
      );
    });
  if (!loopback) onWarning?.(`Anyone who can reach ${host} can read ${folder}.`);
  const closed = new Promise((resolve) => server.once("close", resolve));
  async function close(): Promise<void> {
    signal?.removeEventListener("abort", close);
    server.close().closeAllConnections();
    await closed;
  }
  signal?.addEventListener("abort", close);
  if (signal?.aborted) await close();
  signal?.throwIfAborted();
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/`,
    close,
  };
}
