// Memory that a thread uses again and again for the arrays that it reads, and in which the SIMD kernels can reach them.
// Fresh memory for each would cost more in page faults and collection than all the arithmetic.
import { readFileSync } from "node:fs";
import { isMachineFault } from "../../base/errors.js";
import { mayUseKernels } from "../../base/wear.js";
import { packagePath } from "../package.js";

/** The functions of `kernels/`. What they call an address is an array's `byteOffset`. */
export interface Kernels {
  memory: { buffer: ArrayBuffer };
  firstFree(): number;
  swap16(at: number, bytes: number): void;
  swap32(at: number, bytes: number): void;
  unshuffle32(from: number, plane: number, to: number, count: number): void;
  unpack(
    from: number,
    elementBytes: number,
    to: number,
    count: number,
    scale: number,
    offset: number,
    fill: number,
    missing: number,
  ): void;
  unpackGrib16(from: number, to: number, groups: number, binary: number, reference: number, decimal: number): void;
  dropImpossible(at: number, count: number, low: number, high: number): number;
  isMonotonic(at: number, count: number, step: number): number;
  unpackLevels(
    from: number,
    elementBytes: number,
    offsetsAt: number,
    levels: number,
    to: number,
    stride: number,
    count: number,
    scale: number,
    offset: number,
    fill: number,
    missing: number,
  ): number;
  reverse32(at: number, count: number): void;
  startInflating(): void;
  inflate(inAt: number, inLimit: number, outStart: number, outAt: number, outLimit: number): number;
  inflatedFrom(): number;
  inflatedTo(): number;
  adler32(at: number, bytes: number, earlier: number): number;
  crc32(at: number, bytes: number, earlier: number): number;
  copyShort(from: number, to: number, bytes: number): void;
  skipValid(
    at: number,
    elementBytes: number,
    count: number,
    low: number,
    high: number,
    fill: number,
    missing: number,
  ): number;
  levelDry(...addressesAndSizes: number[]): number;
  addMoments(valuesAt: number, length: number, countAt: number, meansAt: number, squaresAt: number): void;
  addWeightedMoments(...asAddMomentsThenWeights: number[]): void;
  configure(...sizesAndAddresses: number[]): void;
  addGroups(group: number, end: number, ...radiiThenFloorM: number[]): number;
  addWeighted(...fourGroupsThenWeightsScaleAndTotals: number[]): void;
  configureCorners(levels: number, heightsAt: number, heights: number, workAt: number): void;
  convertCorner(...columnThenGravityThenRowAt: number[]): number;
  addCorners(...addressesThenLength: number[]): void;
  unpackColumn(...asUnpackLevelsWithoutStrideAndCount: number[]): void;
  takeReached(): number;
  takeChecksum(): number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

/** The kernels may read a little past the end of an array. */
const [MARGIN, ALIGNMENT] = [64, 64];

const PAGE_BYTES = 2 ** 16;
/** The workspace has a multiple of the first, and no more than the kernels' signed addresses reach. */
const [USUAL_BYTES, MOST_BYTES] = [2 ** 27, 15 * 2 ** 27];

let compiled: object | undefined;
let kernels: Kernels | undefined;
let memory: ArrayBuffer | undefined;
let size = 0;
let used = 0;
let users = 0;
const NO_ARRAY = new Uint8Array(0);
/** The last arrays that were found in the workspace. Asking one for its buffer or its address is slow, and each is asked about often. */
const lately: ArrayBufferView[] = [NO_ARRAY, NO_ARRAY, NO_ARRAY, NO_ARRAY];
const latelyAt = new Int32Array(lately.length);
let found = 0;

/** The kernels with a memory of their own, of which only the pages that are used take room. It never grows. */
export function newKernels(bytes: number): Kernels {
  compiled ??= new WebAssembly.Module(readFileSync(packagePath("dist/kernels.wasm")));
  const pages = Math.ceil(bytes / PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  // V8 keeps the exports as a dictionary, and would look up each call in it.
  return { ...new WebAssembly.Instance(compiled, { env: { memory }, series: Math }).exports };
}

/** A memory that grew would make V8 discard all code that uses typed arrays, so a larger one takes its place. */
function enlarged(present: Kernels, wantedBytes: number): Kernels {
  const bytes = Math.min(MOST_BYTES, USUAL_BYTES * Math.ceil(wantedBytes / USUAL_BYTES));
  try {
    return bytes > present.memory.buffer.byteLength ? newKernels(bytes) : present;
  } catch (error) {
    // What does not fit is read into ordinary arrays, which may yet be had.
    if (isMachineFault(error)) return present;
    throw error;
  }
}

/**
 * Arrays that are read while `use` runs may lie in the workspace, and then must not be kept beyond it.
 * `wantedBytes` is for work that may need more than the usual 128 MB.
 */
export async function inWorkspace<T>(use: () => Promise<T>, wantedBytes = 0): Promise<T> {
  if (!mayUseKernels()) return use();
  if (users === 0) {
    kernels = enlarged(kernels ?? newKernels(USUAL_BYTES), wantedBytes);
    memory = kernels.memory.buffer;
    size = memory.byteLength;
    used = kernels.firstFree();
    lately.fill(NO_ARRAY);
  }
  users++;
  try {
    return await use();
  } finally {
    users--;
  }
}

/** Where uninitialised bytes of the workspace start, if it is in use and has room. The next call gives the same ones. */
export function spareAddress(length: number): number | undefined {
  return users > 0 && used + length + MARGIN <= size ? used : undefined;
}

/** Those bytes. */
export function spareBytes(length: number): Buffer | undefined {
  return memory && spareAddress(length) !== undefined ? Buffer.from(memory, used, length) : undefined;
}

/** Uninitialised bytes to keep: in the workspace if they can be. */
export function takeBytes(length: number): Buffer {
  const bytes = spareBytes(length);
  if (bytes) used += ALIGNMENT * Math.ceil(length / ALIGNMENT);
  return bytes ?? Buffer.allocUnsafeSlow(length);
}

export function takeDoubles(length: number): Float64Array {
  const { buffer, byteOffset } = takeBytes(8 * length);
  return new Float64Array(buffer, byteOffset, length);
}

/** The kernels, if an array lies where they can reach it. */
export function kernelsFor(array: ArrayBufferView): Kernels | undefined {
  for (let i = 0; i < lately.length; i++) if (lately[i] === array) return kernels;
  if (array.buffer !== memory) return undefined;
  found = (found + 1) % lately.length;
  lately[found] = array;
  latelyAt[found] = array.byteOffset;
  return kernels;
}

/** An array's `byteOffset`, for code that runs for every profile. */
export function addressOf(array: ArrayBufferView): number {
  for (let i = 0; i < lately.length; i++) if (lately[i] === array) return latelyAt[i];
  return array.byteOffset;
}
