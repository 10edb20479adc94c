// What the targets of array containers share.
import { elementCount } from "../../dist/io/containers/dataset.js";

/** Reads every attribute, and every variable whole and in part. */
export async function readEverything({ attributes, variables }) {
  JSON.stringify({ ...attributes });
  for (const variable of variables.values()) {
    JSON.stringify({ ...variable.attributes });
    if (variable.type === "text") await variable.readText();
    else if (variable.type !== "other") {
      const count = variable.shape.map((size) => Math.min(size, 2));
      const part = await variable.read({ start: variable.shape.map((size, axis) => size - count[axis]), count });
      const whole = await variable.read();
      if (part.length !== elementCount(count) || whole.length !== elementCount(variable.shape)) {
        throw new Error(`${variable.name} came with another number of values than its shape has`);
      }
    }
  }
}

export const variable = (name, dimensions, data, attributes = {}) => ({ name, dimensions, data, attributes });
