import { SingleBar } from "cli-progress";
import type { JobOptions, Progress } from "../base/options.js";

/** Text from a file must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");
}

/** Progress and warnings on standard error: a bar on a terminal, and otherwise one line a stage. */
export class Messages implements JobOptions {
  private stage = "";
  private bar?: SingleBar;

  readonly onProgress = ({ stage, done, total }: Progress): void => {
    if (stage !== this.stage) {
      this.clear();
      if (!process.stderr.isTTY) process.stderr.write(`${stage}\n`);
      this.stage = stage;
    }
    if (!process.stderr.isTTY) return;
    if (!this.bar) {
      const format = `${stage} [{bar}] {percentage} %`;
      this.bar = new SingleBar({ format, stream: process.stderr, barsize: 30, clearOnComplete: true, linewrap: true });
      this.bar.start(total, done);
    }
    this.bar.update(done);
  };

  readonly onWarning = (message: string): void => {
    this.clear();
    process.stderr.write(`Warning: ${printable(message)}\n`);
  };

  /** Takes the bar off the screen. */
  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
