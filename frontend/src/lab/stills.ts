/**
 * When a notebook is reopened after its kernel has gone, JupyterLab says "model not found" for a
 * widget, whatever else the output holds. An explorer's output holds its result, which is shown.
 */

import type { CodeCell } from "@jupyterlab/cells";
import type { NotebookPanel } from "@jupyterlab/notebook";
import type { KernelMessage } from "@jupyterlab/services";

const MARK = 'class="eiv-still"';
const HTML = "text/html";

function watch(panel: NotebookPanel, cell: CodeCell, index: number): void {
  const { outputs } = cell.model;
  const observer = new MutationObserver(() => replace());

  function replace(): void {
    const node = cell.outputArea.widgets[index]?.node.querySelector(".jp-OutputArea-output");
    if (node?.childElementCount !== 0 || !node.textContent?.endsWith("model not found")) return;
    const renderer = panel.content.rendermime.createRenderer(HTML);
    node.replaceChildren(renderer.node);
    void renderer.renderModel(outputs.get(index));
  }
  observer.observe(cell.outputArea.node, { childList: true, subtree: true });
  outputs.changed.connect(() => observer.disconnect());
  replace();
}

function* stillsOf(panel: NotebookPanel, mark: string): Generator<[CodeCell, number]> {
  for (const cell of panel.content.widgets as CodeCell[]) {
    if (cell.model.type !== "code") continue;
    for (let index = 0; index < cell.model.outputs.length; index++) {
      const html = String(cell.model.outputs.get(index).data[HTML]);
      if (html.includes(mark)) yield [cell, index];
    }
  }
}

/** A page that was loaded again has forgotten which output an update is for. */
function follow(panel: NotebookPanel, { header, content }: KernelMessage.IIOPubMessage): void {
  if (header.msg_type !== "update_display_data") return;
  const { data, transient } = content as KernelMessage.IUpdateDisplayDataMsg["content"];
  const mark = `eiv-still-${transient.display_id}"`;
  // Others update their outputs too, and a progress bar does so many times a second.
  if (!String(data[HTML]).includes(mark)) return;
  for (const [cell, index] of stillsOf(panel, mark)) {
    const { outputs } = cell.model;
    if (outputs.get(index).data[HTML] === data[HTML]) continue;
    outputs.set(index, { output_type: "display_data", data, metadata: {} });
  }
}

export async function showStills(panel: NotebookPanel): Promise<void> {
  await panel.context.ready;
  for (const [cell, index] of stillsOf(panel, MARK)) watch(panel, cell, index);
  panel.sessionContext.iopubMessage.connect((_, message) =>
    follow(panel, message as KernelMessage.IIOPubMessage),
  );
}
