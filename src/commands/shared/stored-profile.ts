// The headers that level-writer.ts wrote. They stay in its arrays, as a million full objects would keep the collector busy.
import type { ProfileHeader } from "../../science/climatology/levelling.js";
import type { Reason } from "../../science/climatology/reasons.js";
import { NUMBERS, type StoredRun } from "./level-writer.js";

export class RunHeaders {
  readonly numbers: Float64Array;
  private ids?: string[];

  /** `bytes` start on a multiple of 8. */
  constructor(
    readonly run: StoredRun,
    private readonly bytes: Buffer,
  ) {
    this.numbers = new Float64Array(bytes.buffer, bytes.byteOffset, run.count * NUMBERS);
  }

  idOf(row: number): string {
    this.ids ??= JSON.parse(this.bytes.toString("utf8", this.numbers.byteLength)) as string[];
    return this.ids[row];
  }
}

/** Its fields are getters, so spreading it copies none of them. */
export class StoredProfile implements ProfileHeader {
  constructor(
    private readonly headers: RunHeaders,
    readonly row: number,
    readonly index: number,
  ) {}

  private number(place: number): number {
    return this.headers.numbers[this.row * NUMBERS + place];
  }

  private word(place: number): string {
    return this.headers.run.words[this.number(place) | 0];
  }

  get run(): StoredRun {
    return this.headers.run;
  }
  get id(): string {
    return this.headers.idOf(this.row);
  }
  get timeMs(): number {
    return this.number(0);
  }
  get latitudeDeg(): number {
    return this.number(1);
  }
  get longitudeDeg(): number {
    return this.number(2);
  }
  get qualityFlag(): number {
    return this.number(3);
  }
  get checksum(): number {
    return this.number(4);
  }
  get impossibleValues(): number {
    return this.number(5);
  }
  get simulated(): boolean {
    return this.number(6) === 1;
  }
  get gives(): number {
    return this.number(7);
  }
  get half(): "moist" | undefined {
    return this.number(8) ? "moist" : undefined;
  }
  get receiver(): string {
    return this.word(9);
  }
  get transmitter(): string {
    return this.word(10);
  }
  get processing(): string {
    return this.word(11);
  }
  get centre(): string {
    return this.word(12);
  }
  get fault(): Reason | undefined {
    return (this.word(13) || undefined) as Reason | undefined;
  }
  get note(): string {
    return this.word(14);
  }
  /** In bytes from the start of its run's `attachedIn`. */
  get attachedAt(): number {
    return this.number(15);
  }
  get attachedBytes(): number {
    return this.number(16);
  }
}
