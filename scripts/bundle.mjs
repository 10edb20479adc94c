// Bundles the site's browser code into dist/site/assets, with the licences of the libraries that went into it.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const outdir = "dist/site/assets";
rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["explorer.ts", "copy.ts", "site.css", "icon.svg"].map((name) => `src/display/site/browser/${name}`),
  outdir,
  bundle: true,
  minify: true,
  target: "es2022",
  loader: { ".svg": "copy" },
  // zarrita would load these codecs, 1.4 MB in all, for stores that a site never holds.
  external: ["numcodecs/*"],
  metafile: true,
  logLevel: "warning",
});

const used = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
const packages = new Set(used.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
const notices = [".", ...[...packages].sort()].map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
});
writeFileSync(`${outdir}/LICENSES.txt`, notices.join(`\n${"-".repeat(80)}\n\n`));
