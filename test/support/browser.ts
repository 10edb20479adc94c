import { chromium } from "playwright-core";

export function launchChromium() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    chromiumSandbox: process.getuid() !== 0,
  });
}

/** A first visit. `faults` gathers console errors, failed requests and any request that leaves the folder `base`. */
export async function visit(browser, base, query = "", options = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 1400 }, ...options });
  const page = await context.newPage();
  const [faults, requests] = [[], []];
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith("blob:") || requests.push(request));
  await context.route(
    (url) => !url.href.startsWith(base),
    (route) => faults.push(`outside: ${route.request().url()}`) && route.abort(),
  );
  const settled = () => page.waitForSelector("#explorer[aria-busy=false]");
  await page.goto(base + query);
  await settled();
  return {
    page,
    faults,
    requests,
    settled,
    async choose(choices) {
      for (const [label, option] of Object.entries(choices)) {
        await page.getByLabel(label, { exact: true }).selectOption({ label: option });
        await settled();
      }
    },
    /** The place, and the text of each row. */
    reading: async (id) => [
      await page.textContent(`#${id} h2`),
      ...(await page.locator(`#${id} tr`).allInnerTexts()).map((row) => row.replace(/\s+/g, " ")),
    ],
    /** With headers, and without compression. */
    async bytes() {
      const sizes = await Promise.all(requests.map((request) => request.sizes()));
      return sizes.reduce((sum, size) => sum + size.responseBodySize + size.responseHeadersSize, 0);
    },
    async download(locator) {
      const [download] = await Promise.all([page.waitForEvent("download"), locator.click()]);
      return download;
    },
  };
}
