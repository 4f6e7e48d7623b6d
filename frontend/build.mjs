// Bundles each file in src/entries into eivwidgets/static. Name entries to build only those.
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const asked = process.argv.slice(2);
const names = readdirSync(here("src/entries"))
  .map((file) => file.replace(/\.ts$/, ""))
  .filter((name) => asked.length === 0 || asked.includes(name));

for (const name of names) {
  await build({
    entryPoints: [here(`src/entries/${name}.ts`)],
    outdir: here("../eivwidgets/static"),
    bundle: true,
    minify: true,
    target: "es2022",
    // A report runs its script inline; anywidget imports the others as modules.
    format: name === "report" ? "iife" : "esm",
    logLevel: "warning",
  });
}
