/**
 * Runs the explorer's cell once its notebook is open.
 *
 * Notebook 7 opens each notebook in a browser tab of its own, so the wish to run travels through
 * the browser's storage. It is never written in the notebook, where a stranger could put it.
 */

import { PageConfig } from "@jupyterlab/coreutils";
import { NotebookActions, type NotebookPanel } from "@jupyterlab/notebook";
import type { Prepared } from "./files";
import { HOW_TO_INSTALL } from "./notebook";

const key = (path: string) => `eivwidgets:run:${PageConfig.getBaseUrl()}${path}`;

export function runWhenOpened({ path, code }: Prepared): void {
  localStorage.setItem(key(path), code);
}

export async function runIfAsked(panel: NotebookPanel): Promise<void> {
  await panel.context.ready;
  if (panel.isDisposed) return;
  const code = localStorage.getItem(key(panel.context.path));
  if (code === null) return;
  localStorage.removeItem(key(panel.context.path));

  await Promise.all([panel.revealed, panel.sessionContext.ready]);
  if (panel.sessionContext.hasNoKernel) await panel.sessionContext.startKernel();
  const notebook = panel.content;
  const index = notebook.widgets.findIndex((cell) => cell.model.sharedModel.source === code);
  if (index < 0) return;
  notebook.deselectAll();
  notebook.activeCellIndex = index;
  await NotebookActions.run(notebook, panel.sessionContext);
  if (panel.isDisposed) return;

  if (lacksPackage(notebook.widgets[index].model.toJSON().outputs)) {
    panel.model?.sharedModel.insertCell(index, { cell_type: "markdown", source: HOW_TO_INSTALL });
  }
  await panel.context.save();
}

function lacksPackage(outputs: unknown): boolean {
  return (outputs as { ename?: string; evalue?: string }[]).some(
    ({ ename, evalue }) => ename === "ModuleNotFoundError" && evalue?.includes("eivwidgets"),
  );
}
