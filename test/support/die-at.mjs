// Loaded with --import. It sends the process a signal just before its third renaming or removal (DIE_AT=SIGKILL:3), or
// before something is given a certain name (DIE_AT=SIGKILL:a.zarr).
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename } from "node:path";

const [signal, when] = process.env.DIE_AT.split(":");
let left = Number(when);
for (const name of ["renameSync", "rmSync"]) {
  const original = fs[name];
  fs[name] = (...args) => {
    if (--left === 0 || basename(String(args[1])) === when) process.kill(process.pid, signal);
    return original(...args);
  };
}
syncBuiltinESMExports();
