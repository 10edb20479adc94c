// Compiles the AssemblyScript in kernels/ to WebAssembly.
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const flags = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--initialMemory", "1"];
const { error } = await asc.main(
  [inRepository("kernels/columns.ts"), "-o", inRepository("kernels/columns.wasm"), ...flags],
  { stdout: process.stderr, stderr: process.stderr },
);
if (error) process.exitCode = 1;
