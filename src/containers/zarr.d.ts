// The part of zarr.js that is used here. Its own declarations cannot be reached through its export map.
declare module "zarr/core" {
  export class ObjectStore {
    object: Record<string, string | ArrayBuffer | Uint8Array>;
  }
  export class NestedArray {
    constructor(data: ArrayBufferView, shape: number[], dtype: string);
    get(selection: unknown): NestedArray;
  }
  export function addCodec(
    id: string,
    load: () => { fromConfig(config: { level: number }): { encode(bytes: Uint8Array): Uint8Array } },
  ): void;
  export function create(options: {
    store: ObjectStore;
    shape: number[];
    chunks: number[];
    dtype: string;
    fillValue: number | null;
    compressor: { id: string; level: number };
  }): Promise<{ set(selection: null, value: NestedArray): Promise<void> }>;
}
