/** "Open With" for data files, and the double-click on a session. */

import {
  ABCWidgetFactory,
  type DocumentRegistry,
  DocumentWidget,
  type IDocumentWidget,
} from "@jupyterlab/docregistry";
import type { LabIcon } from "@jupyterlab/ui-components";
import { Widget } from "@lumino/widgets";

type Open = (path: string) => void;

/** The menu lists only viewers of documents. This one hands over to the workspace, and closes. As
 * the document itself it would let Ctrl+S write the file as it was when it was opened.
. */
class Handover extends DocumentWidget {
  constructor(
    context: DocumentRegistry.Context,
    private readonly open: Open,
  ) {
    super({ context, content: new Widget() });
  }

  // Not in the constructor: Notebook 7 also makes a viewer that it never shows.
  protected override onAfterAttach(): void {
    setTimeout(() => {
      this.open(this.context.path);
    });
    void this.context.ready.finally(() => this.dispose());
  }
}

class HandoverFactory extends ABCWidgetFactory<IDocumentWidget> {
  constructor(
    options: DocumentRegistry.IWidgetFactoryOptions<IDocumentWidget>,
    private readonly open: Open,
  ) {
    super(options);
  }

  protected createNewWidget(context: DocumentRegistry.Context): IDocumentWidget {
    return new Handover(context, this.open);
  }
}

export function addOpenWith(registry: DocumentRegistry, icon: LabIcon, open: Open): void {
  registry.addFileType({
    name: "eiv",
    displayName: "eivwidgets session",
    extensions: [".eiv"],
    mimeTypes: ["application/json"],
    icon,
  });
  registry.addFileType({
    name: "eiv-data",
    displayName: "Data file",
    extensions: [".dat", ".xlsx", ".xlsm", ".xls", ".ods"],
  });
  const options = {
    name: "Fit a line",
    fileTypes: ["eiv", "eiv-data", "csv", "tsv", "text"],
    defaultFor: ["eiv"],
    // Only the kernel reads the file, so the server must not try to decode it.
    modelName: "base64",
    readOnly: true,
  };
  registry.addWidgetFactory(new HandoverFactory(options, open));
}
