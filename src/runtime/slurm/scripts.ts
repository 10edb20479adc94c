// The batch scripts, and the files that they leave: for each task a log and its exit status.
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { join } from "node:path";

export interface SlurmTask {
  /** From 1. It is the task's index in the job array. */
  part: number;
  args: readonly string[];
}

/** The files of one submission, all of which the next one removes. */
export const RUN_FILE = /^(jobs\.json|parts\.sh|merge\.(sh|out|log|status)|part-\d+\.(log|status))$/;

/** One word of a POSIX shell, whatever the text. sbatch refuses a script that holds a carriage return itself. */
export function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''").replaceAll("\r", "'\"$(printf '\\r')\"'")}'`;
}

/** `stem` is shell text for the path of the task's files, without their ending. */
function script(stem: string, body: string[]): string {
  return [
    "#!/bin/sh",
    `stem=${stem}`,
    'exec >>"$stem.log" 2>&1',
    `cd ${quoted(process.cwd())} || exit 1`,
    ...body,
    "status=$?",
    'echo $status >"$stem.status"',
    "exit $status",
    "",
  ].join("\n");
}

export function partsScript(folder: string, program: readonly string[], tasks: readonly SlurmTask[]): string {
  const words = (args: readonly string[]): string => args.map(quoted).join(" ");
  // Tasks mostly share a long list of inputs, and Slurm limits the size of a script.
  const differing = tasks[0].args.findIndex((arg, i) => tasks.some(({ args }) => args[i] !== arg));
  const shared = differing < 0 ? tasks[0].args.length : differing;
  return script(`${quoted(join(folder, "part-"))}"$SLURM_ARRAY_TASK_ID"`, [
    `set -- ${words([...program, ...tasks[0].args.slice(0, shared)])}`,
    'case "$SLURM_ARRAY_TASK_ID" in',
    ...tasks.map(({ part, args }) => `  ${part}) "$@" ${words(args.slice(shared))} ;;`),
    '  *) echo "This script runs as a task of a job array."; false ;;',
    "esac",
  ]);
}

export function mergeScript(folder: string, command: readonly string[]): string {
  return script(quoted(join(folder, "merge")), [`${command.map(quoted).join(" ")} >"$stem.out"`]);
}

/**
 * Sends Slurm's own words, such as why it killed a task, to the task's log. Slurm reads patterns in that path, so an
 * unusual one is left to the script alone.
 */
export function logOptions(folder: string, name: string): string[] {
  return ["--open-mode=append", `--output=${/[%\\\p{Cc}]/u.test(folder) ? "/dev/null" : join(folder, name)}`];
}

/** "1-3,7" */
export function ranges(numbers: readonly number[]): string {
  const runs: number[][] = [];
  for (const number of numbers.toSorted((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last?.at(-1) === number - 1) last[1] = number;
    else runs.push([number]);
  }
  return runs.map((run) => run.join("-")).join();
}

/** The end of a text file, or undefined if it cannot be read. */
export function endOf(path: string, maxBytes = 2 ** 24): string | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    const { size } = fstatSync(descriptor);
    const bytes = Buffer.alloc(Math.min(size, maxBytes));
    return bytes.toString("utf8", 0, readSync(descriptor, bytes, 0, bytes.length, size - bytes.length));
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
