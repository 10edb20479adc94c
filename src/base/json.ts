// Checks on the values of a definition that a user wrote.
import { ContentError } from "./errors.js";

export type JsonObject = Record<string, unknown>;

export function asObject(value: unknown, what: string, keys?: readonly string[]): JsonObject {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new ContentError(`${what} must be an object${keys ? ` with the keys ${keys.join(", ")}` : ""}`);
  }
  const unknown = Object.keys(value).find((key) => keys && !keys.includes(key));
  if (unknown !== undefined) throw new ContentError(`${what} has an unknown key "${unknown}". Use ${keys?.join(", ")}`);
  return value as JsonObject;
}

export function asNumber(value: unknown, what: string, low: number, high: number): number {
  if (typeof value === "number" && value >= low && value <= high) return value;
  const found = value === undefined ? "is missing" : `is ${JSON.stringify(value)}`;
  throw new ContentError(`${what} ${found}. Give a number from ${low} to ${high}`);
}

export function asText(value: unknown, what: string): string {
  if (typeof value !== "string") throw new ContentError(`${what} must be text, in double quotes`);
  return value;
}
