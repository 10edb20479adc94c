// Every request goes through here: the mirror, the proxy, redirects, the limit on connections, and retries.
import { setTimeout as sleep } from "node:timers/promises";
import { getProxyForUrl } from "proxy-from-env";
import type { Dispatcher } from "undici";
import { ChampclimError, causeOf, codeOf, fileError } from "../../base/errors.js";
import { counted } from "../../base/words.js";
import { VERSION } from "../package.js";
import { decoded, Mirror, shown } from "./address.js";

const CONNECTIONS = 4;
const MAX_REDIRECTS = 10;
const FIRST_WAIT_MS = 500;
const LONGEST_WAIT_MS = 120_000;
const LONGEST_PAUSE_MS = 3_600_000;
const REDIRECTS = [301, 302, 303, 307, 308];

/** A failure that another try may not meet. Its message is words that can follow an address and a colon. */
export class Transient extends Error {
  /** The try brought data that the next can build on, so it does not count. */
  advanced = false;
}

export interface Request {
  method?: "GET" | "HEAD" | "POST" | "DELETE";
  headers?: Record<string, string>;
  body?: string;
  /** Headers that go to one origin and no other, wherever a link or a redirect leads. */
  secret?: { origin: string; headers: Record<string, string> };
}

export interface Reply {
  /** The address that was asked for, and the one that answered after any redirects. */
  asked: URL;
  url: URL;
  status: number;
  header(name: string): string | undefined;
  body: AsyncIterable<Buffer>;
}

function setting(name: string, usual: number): number {
  const text = process.env[name] ?? "";
  if (text === "") return usual;
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new ChampclimError("usage", `${name} is "${text}". Give a number, such as ${usual}.`);
}

/** RFC 9110, section 10.2.3: seconds or a date. */
function pauseMsOf(retryAfter = ""): number {
  return (/^\d+$/.test(retryAfter) ? 1000 * Number(retryAfter) : Date.parse(retryAfter) - Date.now()) || 0;
}

/** The error for an answer that will not change. */
export function refusal({ asked, status }: Reply): ChampclimError {
  const way = status === 401 || status === 403 ? "Check that the address is right, and public" : "Check the address";
  return fileError(shown(asked), `the server refused it with status ${status}. ${way}`);
}

export class Http {
  private readonly mirror = process.env.CHAMPCLIM_MIRROR ? new Mirror(process.env.CHAMPCLIM_MIRROR) : undefined;
  private readonly retries = setting("CHAMPCLIM_RETRIES", 5);
  private readonly timeoutMs = Math.ceil(1000 * setting("CHAMPCLIM_TIMEOUT", 30));
  private readonly dispatchers = new Map<string, Dispatcher>();
  /** For each host that asked for a pause, its end. */
  private readonly pausedUntilMs = new Map<string, number>();
  private readonly waiting: (() => void)[] = [];
  private open = 0;
  /** Told of each block of a body. */
  onBytes?: (bytes: number) => void;

  constructor(readonly signal: AbortSignal) {}

  /** The address of a link in the answer to `url`. */
  resolve(link: string, url: URL): URL {
    if (!URL.canParse(link, url.href) || !/^https?:$/.test(new URL(link, url).protocol)) {
      throw fileError(shown(url), "the server links to something that is no web address. Try again later");
    }
    return this.mirror?.originalOf(link, url) ?? new URL(link, url);
  }

  /** Runs `attempt` until it meets no `Transient`, with waits that double. */
  async retrying<T>(url: URL, attempt: () => Promise<T>, retries = this.retries): Promise<T> {
    for (let failures = 0; ; ) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Transient)) throw error;
        if (error.advanced) failures = 0;
        if (failures >= retries) {
          const via = this.mirror ? " at the mirror" : "";
          const outcome = `${error.message} (${counted(failures + 1, "attempt")}${via})`;
          throw fileError(shown(url), `${outcome}. Run the command again later: it resumes`, "input", error);
        }
        await this.wait(Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** failures++));
      }
    }
  }

  async wait(ms: number): Promise<void> {
    await sleep(ms, undefined, { signal: this.signal }).catch(() => this.signal.throwIfAborted());
  }

  /** One try. A server's error or a broken connection is thrown as `Transient`, and never reaches `read`. */
  async exchange<T>(asked: URL, request: Request, read: (reply: Reply) => Promise<T>): Promise<T> {
    if (this.open < CONNECTIONS) this.open++;
    else await new Promise<void>((proceed) => this.waiting.push(proceed));
    try {
      let [url, asking] = [asked, request];
      for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
        const { statusCode: status, headers, body } = await this.send(url, asking);
        try {
          const header = (name: string): string | undefined => [headers[name]].flat()[0];
          const location = REDIRECTS.includes(status) && header("location");
          if (!location) {
            this.checkStatus(url, status, header("retry-after"));
            return await read({ asked, url, status, header, body: this.blocksOf(body, url) });
          }
          url = this.resolve(location, url);
          if (status === 303 && asking.method === "POST") asking = { ...asking, method: "GET", body: undefined };
        } finally {
          // A short remainder is read, so that the connection can serve again.
          if (Number(headers["content-length"]) <= 4096) await body.dump().catch(() => {});
          else body.on("error", () => {}).destroy();
        }
      }
      throw fileError(shown(asked), "the server redirects it without end. Check the address");
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.open--;
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.dispatchers.values()].map((dispatcher) => dispatcher.destroy()));
  }

  private checkStatus(url: URL, status: number, retryAfter?: string): void {
    if (status !== 408 && status !== 429 && (status < 500 || status === 501)) return;
    const pauseMs = pauseMsOf(retryAfter);
    if (pauseMs > LONGEST_PAUSE_MS) {
      const hours = counted(Math.round(pauseMs / 3_600_000), "hour");
      throw fileError(shown(url), `the server asks for a pause of ${hours}. Run the command again then: it resumes`);
    }
    this.pausedUntilMs.set(url.host, Math.max(Date.now() + pauseMs, this.pausedUntilMs.get(url.host) ?? 0));
    throw new Transient(`the server answered with status ${status}`);
  }

  private async dispatcherFor(place: URL): Promise<Dispatcher> {
    const { Agent, ProxyAgent } = await import("undici");
    const proxy = getProxyForUrl(place.href);
    if (proxy && !(/^https?:/i.test(proxy) && URL.canParse(proxy))) {
      throw new ChampclimError("usage", "The proxy is not a web address. Set HTTPS_PROXY to one, as http://host:3128.");
    }
    const limits = { headersTimeout: this.timeoutMs, bodyTimeout: this.timeoutMs, connectTimeout: this.timeoutMs };
    if (!this.dispatchers.has(proxy)) {
      const dispatcher = proxy ? new ProxyAgent({ ...limits, uri: proxy, proxyTunnel: false }) : new Agent(limits);
      this.dispatchers.set(proxy, dispatcher);
    }
    return this.dispatchers.get(proxy) as Dispatcher;
  }

  private async send(url: URL, { method = "GET", headers, body, secret }: Request): Promise<Dispatcher.ResponseData> {
    const place = this.mirror?.placeOf(url) ?? url;
    const dispatcher = await this.dispatcherFor(place);
    const pauseMs = (): number => (this.pausedUntilMs.get(url.host) ?? 0) - Date.now();
    while (pauseMs() > 0) await this.wait(pauseMs());
    const login = place.username && Buffer.from(decoded(`${place.username}:${place.password}`)).toString("base64");
    try {
      return await dispatcher.request({
        ...{ origin: place.origin, path: place.pathname + place.search, method, body, signal: this.signal },
        ...{ headersTimeout: this.timeoutMs, bodyTimeout: this.timeoutMs },
        headers: {
          "user-agent": `champclim/${VERSION}`,
          "accept-encoding": "identity",
          ...(login && { authorization: `Basic ${login}` }),
          ...headers,
          ...(secret?.origin === url.origin && secret.headers),
        },
      });
    } catch (error) {
      throw this.failure(error, url);
    }
  }

  private async *blocksOf(body: AsyncIterable<Buffer>, url: URL): AsyncGenerator<Buffer> {
    try {
      for await (const block of body) {
        this.onBytes?.(block.length);
        yield block;
      }
    } catch (error) {
      throw this.failure(error, url);
    }
  }

  private failure(error: unknown, url: URL): unknown {
    if (this.signal.aborted) return this.signal.reason;
    const code = codeOf(error);
    if (/CERT|SIGNATURE|ERR_SSL|ERR_TLS/.test(code)) {
      const way = "If your network has its own authority, set NODE_EXTRA_CA_CERTS";
      return fileError(shown(url), `no secure connection can be made (${causeOf(error)}). ${way}`, "input", error);
    }
    const words: [RegExp, string][] = [
      [/TIME.?OUT|TIMEDOUT/, `nothing came for ${this.timeoutMs / 1000} s`],
      [/ENOTFOUND|EAI_AGAIN|ECONNREFUSED|UNREACH/, `the server cannot be reached: ${code}`],
      [/SOCKET|ECONNRESET|EPIPE|LENGTH_MISMATCH/, "the connection was cut"],
    ];
    const message = words.find(([pattern]) => pattern.test(code))?.[1] ?? `the request failed: ${causeOf(error)}`;
    return new Transient(message, { cause: error });
  }
}
