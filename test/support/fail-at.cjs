// Loaded with --require, in worker threads too. With FAIL_AT=EIO:a.nc, reading any file of that name fails so.
const fs = require("node:fs");
const { syncBuiltinESMExports } = require("node:module");
const { basename } = require("node:path");

const [code, name] = process.env.FAIL_AT.split(":");
const { openSync, readSync } = fs;
const failing = new Set();
fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest);
  failing[basename(String(path)) === name ? "add" : "delete"](descriptor);
  return descriptor;
};
fs.readSync = (descriptor, ...rest) => {
  if (failing.has(descriptor)) throw Object.assign(new Error(`${code}: read`), { code, syscall: "read" });
  return readSync(descriptor, ...rest);
};
syncBuiltinESMExports();
