// Bundles each file in src/entries into eivwidgets/static, and src/lab into
// eivwidgets/labextension. Name entries, or "lab", to build only those.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const { resolve } = createRequire(import.meta.url);
const common = { bundle: true, target: "es2022", logLevel: "warning" };

function buildEntry(name) {
  return build({
    ...common,
    entryPoints: [here(`src/entries/${name}.ts`)],
    outdir: here("../eivwidgets/static"),
    minify: true,
    // A report runs its script inline; anywidget imports the others as modules.
    format: name === "report" ? "iife" : "esm",
  });
}

async function buildExtension() {
  await build({
    ...common,
    entryPoints: [here("src/lab/index.ts")],
    outfile: here("lib/lab.js"),
    format: "esm",
    // JupyterLab provides its own packages when it loads the extension.
    packages: "external",
    loader: { ".svg": "text" },
    // The styles come out as a file of their own, which the extension's builder then takes in.
    banner: { js: 'import "./lab.css";' },
  });
  const builder = resolve("@jupyter/builder/lib/build-labextension.js");
  const core = resolve("@jupyterlab/core-meta/core.package.json");
  execFileSync(process.execPath, [builder, "--core-package-file", core, here(".")]);
}

const asked = process.argv.slice(2);
const entries = readdirSync(here("src/entries")).map((file) => file.replace(/\.ts$/, ""));
for (const name of asked.length > 0 ? asked : [...entries, "lab"]) {
  await (name === "lab" ? buildExtension() : buildEntry(name));
}
