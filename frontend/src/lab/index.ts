/** The JupyterLab and Notebook 7 extension: every way to a running explorer with no code typed. */

import type { JupyterFrontEnd, JupyterFrontEndPlugin } from "@jupyterlab/application";
import { ICommandPalette, showErrorMessage } from "@jupyterlab/apputils";
import { PageConfig, URLExt } from "@jupyterlab/coreutils";
import { IDefaultFileBrowser } from "@jupyterlab/filebrowser";
import { ILauncher } from "@jupyterlab/launcher";
import { IMainMenu } from "@jupyterlab/mainmenu";
import { INotebookTracker, NotebookPanel } from "@jupyterlab/notebook";
import type { KernelSpec } from "@jupyterlab/services";
import { LabIcon } from "@jupyterlab/ui-components";
import { NotebookWriter, type Request } from "./files";
import svgstr from "./icon.svg";
import { addOpenWith } from "./openWith";
import { runIfAsked, runWhenOpened } from "./run";
import { showStills } from "./stills";

const COMMAND = "eivwidgets:explore";
const icon = new LabIcon({ name: "eivwidgets:icon", svgstr });

async function pythonKernel(manager: KernelSpec.IManager): Promise<KernelSpec.ISpecModel> {
  await manager.ready;
  const { default: preferred = "", kernelspecs = {} } = manager.specs ?? {};
  const candidates = [kernelspecs[preferred], kernelspecs.python3, ...Object.values(kernelspecs)];
  const kernel = candidates.find((spec) => spec?.language.toLowerCase() === "python");
  if (!kernel) throw new Error("This server has no Python kernel. Install ipykernel on it.");
  return kernel;
}

/** With `replacePage`, go to the notebook's own page in Notebook 7, rather than open a new tab. */
async function explore(app: JupyterFrontEnd, request: Request, replacePage: boolean) {
  const { contents, kernelspecs } = app.serviceManager;
  const kernel = await pythonKernel(kernelspecs);
  const prepared = await new NotebookWriter(contents, kernel).prepare(request);
  runWhenOpened(prepared);
  const { path } = prepared;
  if (replacePage) {
    location.replace(URLExt.join(PageConfig.getBaseUrl(), "notebooks", URLExt.encodeParts(path)));
    return;
  }
  const opened = await app.commands.execute("docmanager:open", { path, factory: "Notebook" });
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
): void {
  // One at a time, or two quick clicks would choose the same free name.
  let queue: Promise<unknown> = Promise.resolve();
  const enqueue = (request: Request, replacePage = false) => {
    queue = queue
      .then(() => explore(app, request, replacePage))
      .catch((error) => void showErrorMessage("The explorer could not be opened", error));
    return queue;
  };

  app.commands.addCommand(COMMAND, {
    label: "Fit a line",
    caption: "Fit a straight line to points that are uncertain in x and y",
    icon: (args) => (args.isLauncher ? icon : undefined),
    execute: ({ path, cwd = browser?.model.path }: Request) => enqueue({ path, cwd }),
  });
  launcher?.add({ command: COMMAND, args: { isLauncher: true }, category: "Notebook", rank: 10 });
  palette?.addItem({ command: COMMAND, category: "eivwidgets" });
  menu?.fileMenu.addGroup([{ command: COMMAND }], 0.5);

  const inNotebook7 = PageConfig.getOption("notebookPage") !== "";
  addOpenWith(app.docRegistry, icon, async (path) => void (await enqueue({ path }, inNotebook7)));

  notebooks.forEach((panel) => void runIfAsked(panel));
  notebooks.widgetAdded.connect((_, panel) => void runIfAsked(panel));
  notebooks.forEach((panel) => void showStills(panel));
  notebooks.widgetAdded.connect((_, panel) => void showStills(panel));

  void app.restored.then(() => {
    const request = takeStartupRequest();
    if (request) void enqueue(request, inNotebook7);
  });
}

const plugin: JupyterFrontEndPlugin<void> = {
  id: "eivwidgets:plugin",
  description: "Opens a notebook with a running explorer, on an example, a data file or a session.",
  autoStart: true,
  requires: [INotebookTracker],
  optional: [IDefaultFileBrowser, ILauncher, ICommandPalette, IMainMenu],
  activate,
};

export default plugin;
