// Compiles the AssemblyScript in kernels/ to WebAssembly.
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const flags = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--importMemory"];
// Vectors pass between the kernels' own modules, never to JavaScript, of which this warns.
flags.push("--disableWarning", "112");
const { error } = await asc.main(
  [inRepository("kernels/index.ts"), "-o", inRepository("dist/kernels.wasm"), ...flags],
  { stdout: process.stderr, stderr: process.stderr },
);
if (error) process.exitCode = 1;
