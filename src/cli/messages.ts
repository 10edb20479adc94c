import { SingleBar } from "cli-progress";
import type { JobOptions, Progress } from "../base/options.js";

/** Text from a file must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");
}

const megabytes = (bytes: number): string => (bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0);

/** Progress and warnings on standard error: a bar on a terminal, and otherwise one line a stage. */
export class Messages implements JobOptions {
  private stage = "";
  private bar?: SingleBar;
  private start = { ms: 0, done: 0 };

  readonly onProgress = ({ stage, done, total, unit }: Progress): void => {
    if (stage !== this.stage) {
      this.clear();
      if (!process.stderr.isTTY) process.stderr.write(`${stage}\n`);
      this.stage = stage;
    }
    if (!process.stderr.isTTY) return;
    if (!this.bar) {
      const format = `${stage} [{bar}] {percentage} %${unit ? "  {amount}, {eta_formatted} left" : ""}`;
      this.bar = new SingleBar({ format, stream: process.stderr, barsize: 30, clearOnComplete: true, linewrap: true });
      this.bar.start(total, done, { amount: "" });
      this.start = { ms: Date.now(), done };
    }
    const rate = (1000 * (done - this.start.done)) / Math.max(1, Date.now() - this.start.ms);
    this.bar.setTotal(total);
    this.bar.update(done, unit && { amount: `${megabytes(done)} of ${megabytes(total)} MB, ${megabytes(rate)} MB/s` });
  };

  readonly onNotice = (message: string): void => {
    this.clear();
    process.stderr.write(`${printable(message)}\n`);
  };

  readonly onWarning = (message: string): void => this.onNotice(`Warning: ${message}`);

  /** Takes the bar off the screen. */
  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
