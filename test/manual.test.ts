// The manual against the code. test/external runs its commands.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import { expect, test } from "vitest";
import { generatedPages } from "../scripts/reference.mjs";
import { inRepository } from "./support/products.js";

const textOf = (path) => readFileSync(inRepository(path), "utf8").replaceAll("\r\n", "\n");
const filesIn = (folder, ending) =>
  readdirSync(inRepository(folder), { recursive: folder !== "notebooks" })
    .filter((name) => ending.test(name))
    .map((name) => `${folder}/${name.replaceAll(sep, "/")}`);
const found = (file, pattern) => [...textOf(file).matchAll(pattern)].map(([, part]) => part);

const PAGES = ["README.md", "CONTRIBUTING.md", ...filesIn("docs", /\.md$/)];
const generated = await generatedPages();

/** As GitHub spells them. */
const anchorsOf = (page) =>
  found(page, /^#+ (.*)$/gm).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

function leadsSomewhere(target) {
  const [path, anchor] = target.split("#");
  return existsSync(inRepository(path)) && (!anchor || anchorsOf(path).includes(anchor));
}

const linksOf = (page) =>
  found(page, /\]\((?!https?:)([^)]+)\)/g).map((link) =>
    link.startsWith("#") ? page + link : posix.join(posix.dirname(page), link),
  );

/** Of the targets that `targetsOf` finds in some files. There must be some, or its pattern has gone wrong. */
function broken(files, targetsOf) {
  const all = files.flatMap((file) => targetsOf(file).map((target) => ({ file, target })));
  expect(all.length).toBeGreaterThan(5);
  return all.filter(({ target }) => !leadsSomewhere(target));
}

test.each(Object.keys(generated))("%s is current. If not, run: node scripts/reference.mjs", (name) => {
  expect(textOf(`docs/${name}`)).toBe(generated[name]);
});

test("every relative link leads to a file, and to a heading in it", () => {
  expect(broken(PAGES, linksOf)).toEqual([]);
});

test("every file of the repository that a page names exists", () => {
  expect(broken(PAGES, (page) => found(page, /`((?:src|scripts|bench|docs|test)\/[\w./-]+)`/g))).toEqual([]);
});

test("every page that the code, its messages, the tests or the notebooks name exists", () => {
  const folders = ["src", "kernels", "scripts", "bench", "test", "notebooks"];
  const files = [".ci/run", ...folders.flatMap((folder) => filesIn(folder, /\.(ts|mjs|py|ipynb)$/))];
  expect(broken(files, (file) => found(file, /(?<![\w-])(docs\/[\w/-]+\.\w+(?:#[\w-]+)?)/g))).toEqual([]);
});

test("the README leads to every page", () => {
  expect(PAGES.slice(1).filter((page) => !linksOf("README.md").includes(page))).toEqual([]);
});
