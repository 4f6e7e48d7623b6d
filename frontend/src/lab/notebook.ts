/** The small notebook that holds an explorer. */

import type { KernelSpec } from "@jupyterlab/services";

/** The arguments of `eiv.explore`. Paths are relative to the notebook. */
export interface Call {
  file?: string;
  /** Where the session is saved. Absent when `file` is itself a session. */
  session?: string;
  /** Further keywords, each value as Python source. Only `eivwidgets lab` gives them. */
  keywords?: Record<string, string>;
}

/** A Python string literal. JSON's escapes are Python's too, but leave some line breaks raw. */
function pythonPath(path: string): string {
  const literal = JSON.stringify(path.startsWith("~") ? `./${path}` : path);
  return literal.replace(
    /[\u007f-\u009f\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function explorerCode({ file, session, keywords = {} }: Call): string {
  const parts = [
    ...(file ? [pythonPath(file)] : []),
    ...(session ? [`session=${pythonPath(session)}`] : []),
    ...Object.entries(keywords).map(([name, value]) => `${name}=${value}`),
  ];
  return `import eivwidgets as eiv\n\nexplorer = eiv.explore(${parts.join(", ")})\nexplorer`;
}

export function notebookContent(code: string, kernel: KernelSpec.ISpecModel): object {
  const { name, display_name, language } = kernel;
  const cell = { cell_type: "code", id: "explorer", execution_count: null, outputs: [] };
  return {
    cells: [{ ...cell, metadata: { trusted: true }, source: code }],
    metadata: { kernelspec: { name, display_name, language } },
    nbformat: 4,
    nbformat_minor: 5,
  };
}

/** Markdown, for the notebook whose kernel could not import the package. */
export const HOW_TO_INSTALL = `**eivwidgets is not installed in this notebook's kernel.**

To install it there, run this in a new cell, with the place of your copy of eivwidgets: its folder,
its wheel file, or \`git+\` and the URL of its repository.

    %pip install path/to/eivwidgets

Then choose *Kernel → Restart Kernel and Run All Cells*. If another kernel has the package, choose
*Kernel → Change Kernel* instead. On a shared server, ask its administrator.`;
