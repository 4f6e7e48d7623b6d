/** Where documents are shown: in JupyterLab's tabs, or on a page of their own in Notebook 7. */

import type { ILayoutRestorer, JupyterFrontEnd } from "@jupyterlab/application";
import { MainAreaWidget, WidgetTracker } from "@jupyterlab/apputils";
import { PageConfig, URLExt } from "@jupyterlab/coreutils";
import type { LabIcon } from "@jupyterlab/ui-components";
import { Widget } from "@lumino/widgets";
import { isSession, type Place, type WorkspaceView } from "./view";

const RESTORE = "eivwidgets:restore";
const QUERY = "eivwidgets";

export type MakeView = (place: Place) => WorkspaceView;

export interface Stage {
  /** With `here`, Notebook 7 gives this page to the document, rather than open another. */
  show(place: Place, here: boolean): Widget | undefined;
}

export class LabTabs implements Stage {
  private readonly tracker = new WidgetTracker<MainAreaWidget<WorkspaceView>>({
    namespace: "eivwidgets",
  });

  constructor(
    private readonly app: JupyterFrontEnd,
    private readonly makeView: MakeView,
    private readonly icon: LabIcon,
    restorer: ILayoutRestorer | null,
  ) {
    app.commands.addCommand(RESTORE, { execute: (place) => this.show(place as unknown as Place) });
    void restorer?.restore(this.tracker, {
      command: RESTORE,
      args: ({ content }) => JSON.parse(JSON.stringify(content.place)),
      name: ({ content }) => content.place.id,
    });
  }

  show(place: Place): Widget {
    const { path } = place;
    const shows = ({ content }: MainAreaWidget<WorkspaceView>) =>
      path === content.place.path || (path === content.origin && !isSession(path));
    const tab = (path && this.tracker.find(shows)) || this.add(place);
    this.app.shell.activateById(tab.id);
    return tab;
  }

  private add(place: Place): MainAreaWidget<WorkspaceView> {
    const content = this.makeView(place);
    content.title.icon = this.icon;
    const tab = new MainAreaWidget({ content });
    tab.id = `eivwidgets-${place.id}`;
    content.moved.connect(() => void this.tracker.save(tab));
    void this.tracker.add(tab);
    this.app.shell.add(tab, "main");
    return tab;
  }
}

export class NotebookPages implements Stage {
  constructor(private readonly makeView: MakeView) {
    const id = new URLSearchParams(location.search).get(QUERY);
    const place = id && localStorage.getItem(keyOf(id));
    if (place) this.fill(JSON.parse(place));
    reuseWindows();
  }

  show(place: Place, here: boolean): undefined {
    if (here) this.fill(place);
    else window.open(addressOf(place));
  }

  private fill(place: Place): void {
    const view = this.makeView(place);
    view.addClass("eiv-page");
    const relabel = () => {
      history.replaceState(null, "", addressOf(view.place));
      window.name = location.pathname;
      document.title = view.title.label;
    };
    view.moved.connect(relabel);
    relabel();
    Widget.attach(view, document.body);
    const shell = document.getElementById("main");
    if (shell) shell.inert = true;
  }
}

/** Notebook 7 opens a new browser tab at each double-click. A session keeps to the one it has. */
function reuseWindows(): void {
  const open = window.open.bind(window);
  window.open = (url, ...rest) => {
    const { pathname, href } = new URL(url ?? "", location.href);
    const editing = new URL(URLExt.join(PageConfig.getBaseUrl(), "edit/"), location.href).href;
    if (!href.startsWith(editing) || !isSession(pathname)) return open(url, ...rest);
    const tab = open("", pathname);
    if (tab?.location.pathname !== pathname) tab?.location.assign(href);
    tab?.focus();
    return tab;
  };
}

const keyOf = (id: string) => `eivwidgets:place:${PageConfig.getBaseUrl()}${id}`;

/** What is to be opened travels through the browser's storage, where a stranger's link cannot. */
function addressOf(place: Place): string {
  const base = PageConfig.getBaseUrl();
  const { id, cwd, path, keywords } = place;
  if (path && isSession(path) && !keywords) {
    localStorage.removeItem(keyOf(id));
    return URLExt.join(base, "edit", URLExt.encodeParts(path));
  }
  localStorage.setItem(keyOf(id), JSON.stringify(place));
  return `${URLExt.join(base, "tree", URLExt.encodeParts(cwd))}?${QUERY}=${id}`;
}
