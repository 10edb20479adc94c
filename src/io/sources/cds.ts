// The Climate Data Store's interface for jobs, as ECMWF's client ecmwf-datastores-client 0.5.0 uses it.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { ChampclimError, fileError } from "../../base/errors.js";
import { type Json, objectOf } from "../containers/zarr/metadata.js";
import { shown, within } from "./address.js";
import type { Account } from "./cds-account.js";
import { bufferOf, tryDownload } from "./download.js";
import { type Http, type Request, Transient } from "./http.js";

const [FIRST_POLL_MS, LONGEST_POLL_MS] = [1000, 120_000];

interface Answer {
  url: URL;
  status: number;
  content: Json;
}

/** The store will take the request in smaller parts. */
export class TooCostly extends ChampclimError {}

export function processUrl(api: URL, dataset: string): URL {
  return within(api, `retrieve/v1/processes/${encodeURIComponent(dataset)}`);
}

export class Cds {
  constructor(
    private readonly http: Http,
    private readonly account: Account,
  ) {}

  async offers(dataset: string, retries?: number): Promise<boolean> {
    const answer = await this.call(processUrl(this.account.url, dataset), {}, retries);
    if (answer.status !== 200 && answer.status !== 404) throw this.refusal(answer);
    return answer.status === 200;
  }

  /**
   * Asks for a file, waits for it, and downloads it to `path`. A job may queue for a day, so its address is kept in
   * a file beside that, from which a later run goes on.
   */
  async retrieve(dataset: string, inputs: Json, path: string, onStatus: (status: string) => void): Promise<void> {
    if (existsSync(path)) return;
    const note = `${path}.job`;
    const earlier = existsSync(note) ? readFileSync(note, "utf8") : "";
    let job = URL.canParse(earlier) ? new URL(earlier) : undefined;
    if (!job || !(await this.collect(job, path, note, onStatus))) {
      job = await this.submit(dataset, inputs);
      writeFileSync(note, job.href);
      if (!(await this.collect(job, path, note, onStatus))) {
        throw fileError(shown(job), "the Climate Data Store has dropped the job. Run the command again");
      }
    }
    // The store removes old jobs itself, so a failure here loses nothing.
    await this.call(job, { method: "DELETE" }, 0).catch((error: unknown) => {
      if (!(error instanceof ChampclimError)) throw error;
    });
  }

  private async submit(dataset: string, inputs: Json): Promise<URL> {
    const answer = await this.call(within(processUrl(this.account.url, dataset), "execution"), {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ inputs }),
    });
    const { jobID, title } = answer.content;
    if (answer.status === 403 && /cost limit/i.test(`${title}`))
      throw new TooCostly("input", this.refusal(answer).message);
    if (answer.status >= 300 || typeof jobID !== "string") throw this.refusal(answer);
    return this.linkIn(answer, "monitor") ?? within(this.account.url, `retrieve/v1/jobs/${encodeURIComponent(jobID)}`);
  }

  /** False if the job or its result is gone. */
  private async collect(job: URL, path: string, note: string, onStatus: (status: string) => void): Promise<boolean> {
    let state: Answer;
    for (let waitMs = FIRST_POLL_MS; ; waitMs = Math.min(LONGEST_POLL_MS, 1.5 * waitMs)) {
      state = await this.call(job);
      if (state.status === 404 || ["dismissed", "deleted"].includes(`${state.content.status}`)) return false;
      if (state.status !== 200) throw this.refusal(state);
      if (!["accepted", "running"].includes(`${state.content.status}`)) break;
      onStatus(`${state.content.status}`);
      await this.http.wait(waitMs);
    }
    const results = await this.call(this.linkIn(state, "results") ?? within(job, "results"));
    const { href, "file:size": size } = objectOf(objectOf(results.content.asset).value);
    if (state.content.status === "successful" && results.status === 404) return false;
    if (results.status !== 200 || typeof href !== "string") {
      rmSync(note);
      throw this.refusal(results);
    }
    const file = { url: this.http.resolve(href, results.url), bytes: Number(size) || undefined };
    return this.http.retrying(file.url, () => tryDownload(this.http, file, path));
  }

  private linkIn({ url, content }: Answer, relation: string): URL | undefined {
    const { href } = objectOf([content.links].flat().find((link) => objectOf(link).rel === relation));
    return typeof href === "string" ? this.http.resolve(href, url) : undefined;
  }

  private call(url: URL, request: Request = {}, retries?: number): Promise<Answer> {
    const secret = { origin: this.account.url.origin, headers: { "private-token": this.account.key } };
    const attempt = (): Promise<Answer> =>
      this.http.exchange(url, { ...request, secret }, async (reply) => {
        const text = (await bufferOf(reply.body)).toString();
        try {
          return { url: reply.url, status: reply.status, content: objectOf(JSON.parse(text)) };
        } catch (error) {
          if (reply.status >= 400) return { url: reply.url, status: reply.status, content: {} };
          throw new Transient("the server sent something else in place of JSON", { cause: error });
        }
      });
    return this.http.retrying(url, attempt, retries);
  }

  private refusal({ url, status, content }: Answer): ChampclimError {
    const said = [content.title, content.detail ?? content.traceback].filter((part) => typeof part === "string");
    const words = said.join(": ").replaceAll(this.account.key, "<key>").replace(/\s+/g, " ").slice(0, 600);
    const way = /licen[cs]e/i.test(words)
      ? "Accept the licence on the dataset's page, and run the command again"
      : status === 401
        ? "Check the key in ~/.cdsapirc"
        : "Run the command again once that is settled";
    return fileError(shown(url), `the Climate Data Store says "${words || `status ${status}`}". ${way}`);
  }
}
