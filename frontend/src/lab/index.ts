/** The JupyterLab and Notebook 7 extension: every way to a running workspace with no code typed. */

import {
  ILayoutRestorer,
  type JupyterFrontEnd,
  type JupyterFrontEndPlugin,
} from "@jupyterlab/application";
import { ICommandPalette, showErrorMessage } from "@jupyterlab/apputils";
import { PageConfig, PathExt, URLExt } from "@jupyterlab/coreutils";
import { IDefaultFileBrowser } from "@jupyterlab/filebrowser";
import { ILauncher } from "@jupyterlab/launcher";
import { IMainMenu } from "@jupyterlab/mainmenu";
import { INotebookTracker, NotebookPanel } from "@jupyterlab/notebook";
import { LabIcon } from "@jupyterlab/ui-components";
import { NotebookWriter, type Request } from "./files";
import svgstr from "./icon.svg";
import { pythonKernel } from "./kernel";
import { addOpenWith } from "./openWith";
import { runIfAsked, runWhenOpened } from "./run";
import { showStills } from "./stills";
import { LabTabs, NotebookPages, type Stage } from "./tabs";
import { type Place, WorkspaceView } from "./view";

const COMMAND = "eivwidgets:explore";
const icon = new LabIcon({ name: "eivwidgets:icon", svgstr });

/** The notebook takes the document's place, as two kernels must not write one file. */
async function openInNotebook(app: JupyterFrontEnd, view: WorkspaceView, inNotebook7: boolean) {
  const { contents, kernelspecs } = app.serviceManager;
  await view.settled();
  const kernel = await pythonKernel(kernelspecs);
  const prepared = await new NotebookWriter(contents, kernel).prepare(view.place);
  runWhenOpened(prepared);
  const { path } = prepared;
  if (inNotebook7) {
    await view.end();
    location.replace(URLExt.join(PageConfig.getBaseUrl(), "notebooks", URLExt.encodeParts(path)));
    return;
  }
  const opened = await app.commands.execute("docmanager:open", { path, factory: "Notebook" });
  view.parent?.dispose();
  // The tracker announces a new panel, but not one that was open already.
  if (opened instanceof NotebookPanel) void runIfAsked(opened);
}

/** What `eivwidgets lab` asks to have opened: once, and not again when the page is reloaded. */
function takeStartupRequest(): Request | null {
  const { id, ...request } = JSON.parse(PageConfig.getOption("eivwidgetsStartup") || "{}");
  const key = `eivwidgets:started:${PageConfig.getBaseUrl()}`;
  if (!id || localStorage.getItem(key) === id) return null;
  localStorage.setItem(key, id);
  return request;
}

function activate(
  app: JupyterFrontEnd,
  notebooks: INotebookTracker,
  browser: IDefaultFileBrowser | null,
  launcher: ILauncher | null,
  palette: ICommandPalette | null,
  menu: IMainMenu | null,
  restorer: ILayoutRestorer | null,
): void {
  const inNotebook7 = PageConfig.getOption("notebookPage") !== "";
  const toNotebook = (view: WorkspaceView) =>
    void openInNotebook(app, view, inNotebook7).catch((error) =>
      showErrorMessage("The notebook could not be opened", error),
    );
  const makeView = (place: Place) => {
    const view = new WorkspaceView(app.serviceManager, place, toNotebook);
    view.moved.connect(() => void browser?.model.refresh());
    return view;
  };
  const stage: Stage = inNotebook7
    ? new NotebookPages(makeView)
    : new LabTabs(app, makeView, icon, restorer);
  const open = ({ path, cwd = "", keywords }: Request, here: boolean) => {
    const id = Math.random().toString(36).slice(2, 10);
    return stage.show({ id, cwd: path ? PathExt.dirname(path) : cwd, path, keywords }, here);
  };

  app.commands.addCommand(COMMAND, {
    label: "Fit a line",
    caption: "Fit a line or a curve to points that are uncertain in x and y",
    execute: ({ path, cwd = browser?.model.path }: Request) => open({ path, cwd }, false),
  });
  // Among the notebooks the launcher shows a kernel's picture, or else the label's first letter.
  const kernelIconUrl = `data:image/svg+xml,${encodeURIComponent(svgstr)}`;
  launcher?.add({ command: COMMAND, category: "Notebook", rank: 10, kernelIconUrl });
  palette?.addItem({ command: COMMAND, category: "eivwidgets" });
  menu?.fileMenu.addGroup([{ command: COMMAND }], 0.5);

  addOpenWith(app.docRegistry, icon, (path) => open({ path }, true));

  notebooks.forEach((panel) => void runIfAsked(panel));
  notebooks.widgetAdded.connect((_, panel) => void runIfAsked(panel));
  notebooks.forEach((panel) => void showStills(panel));
  notebooks.widgetAdded.connect((_, panel) => void showStills(panel));

  void app.restored.then(() => {
    const request = takeStartupRequest();
    if (request) open(request, true);
  });
}

const plugin: JupyterFrontEndPlugin<void> = {
  id: "eivwidgets:plugin",
  description: "Opens the workspace as a document: on a session, on a data file, or empty.",
  autoStart: true,
  requires: [INotebookTracker],
  optional: [IDefaultFileBrowser, ILauncher, ICommandPalette, IMainMenu, ILayoutRestorer],
  activate,
};

export default plugin;
