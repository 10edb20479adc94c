import { build } from "esbuild";
import { expect, test } from "vitest";
import { climatology } from "../../dist/core.js";
import { launchChromium } from "../support/browser.js";
import { heldInputs } from "../support/held.js";
import { inRepository } from "../support/products.js";

test("champclim/core bins an Arrow table in Chromium, to the values that it gives in Node", async () => {
  const contents = `
    import { Field, Float32, List, Table, TimestampMillisecond, vectorFromArray } from "apache-arrow";
    import { climatology } from "champclim/core";
    import { heldInputs } from "./test/support/held.ts";
    const { rows, options } = heldInputs();
    const list = new List(new Field("item", new Float32()));
    const types = { time: new TimestampMillisecond(), altitude_m: list, dry_temperature_K: list };
    const columns = Object.keys(rows[0]).map((name) => [name, vectorFromArray(rows.map((row) => row[name]), types[name])]);
    window.made = climatology(new Table(Object.fromEntries(columns)), options).then(({ attributes, variables }) => ({
      digest: attributes.input_digest,
      values: Object.fromEntries(Object.entries(variables).map(([name, { values }]) => [name, [...values]])),
    }));`;
  // For this platform, an import from Node fails the bundling.
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: inRepository(".") },
    bundle: true,
    platform: "browser",
    write: false,
  });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.route("**", (route) => route.fulfill({ contentType: "text/html", body: "<title>core</title>" }));
    await page.goto("http://localhost/");
    await page.addScriptTag({ content: outputFiles[0].text });
    const { digest, values } = await page.evaluate(() => window.made);
    expect(["", "_sampling_error", "_bias", "_corrected"].map((name) => values[`dry_temperature${name}`][3])).toEqual([
      245, 3, 1, 242,
    ]);
    const { rows, options } = heldInputs();
    const { attributes, variables } = await climatology(rows, options);
    expect(digest).toBe(attributes.input_digest);
    for (const [name, variable] of Object.entries(variables)) expect(values[name], name).toEqual([...variable.values]);
  } finally {
    await browser.close();
  }
});
