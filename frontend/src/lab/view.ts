/** The workspace as a document: of an .eiv file, of a data file, or of nothing yet. */

import { PageConfig, PathExt } from "@jupyterlab/coreutils";
import type { Contents, ServiceManager } from "@jupyterlab/services";
import { Signal } from "@lumino/signaling";
import { Widget } from "@lumino/widgets";
import { connectionOf, mount } from "../workspace";
import { KernelLink, type Owner } from "./kernel";
import { sketchOf } from "./sketch";
import "./view.css";

/** All that it takes to open the document again, after a reload. Paths are the server's. */
export interface Place {
  /** Names the kernel of work that has no file yet. */
  id: string;
  /** The kernel's working directory. */
  cwd: string;
  /** The .eiv file, or else the data file, or else nothing. */
  path?: string;
  example?: string;
  /** For `explore`, each value as Python source. Only `eivwidgets lab` gives them. */
  keywords?: Record<string, string>;
}

// How long a tab that is closed waits for Python to take its last edits.
const LAST_WORDS_MS = 20_000;

export const isSession = (path = "") => PathExt.extname(path).toLowerCase() === ".eiv";

export class WorkspaceView extends Widget implements Owner {
  /** The document has a file now, or another one. */
  readonly moved = new Signal<this, void>(this);
  /** The data file that it was opened on, if any. */
  readonly origin?: string;

  private readonly link: KernelLink;
  private readonly leaving = new AbortController();
  private unmount = () => {};
  private isRenamed = false;

  constructor(
    private readonly services: ServiceManager.IManager,
    public place: Place,
    private readonly inNotebook: (view: WorkspaceView) => void,
  ) {
    super();
    this.addClass("eiv-document");
    this.origin = place.path;
    this.retitle();
    this.link = new KernelLink(services, this);
    this.link.openInNotebook = () => inNotebook(this);
    this.link.rename = (name) => this.rename(name);
    void this.link.connect();
    void this.draw();
    services.contents.fileChanged.connect(this.follow, this);
    addEventListener("pagehide", () => this.stash(), { signal: this.leaving.signal });
  }

  sessionPath(): string {
    const { id, cwd, path } = this.place;
    const isBeside = isSession(path) && PathExt.dirname(path as string) === cwd;
    return isBeside ? (path as string) : PathExt.join(cwd, `fit-${id}`);
  }

  request(): object {
    const { cwd, path, example = "", keywords = {} } = this.place;
    const moved = this.isRenamed;
    this.isRenamed = false;
    const top = PathExt.relative(cwd, "") || ".";
    return { source: path ? PathExt.relative(cwd, path) : "", example, keywords, top, moved };
  }

  located(file: string, example: string): void {
    const { id, cwd } = this.place;
    const path = file && PathExt.join(cwd, file);
    // The keywords have taken effect, and must not undo later choices when the kernel is new.
    if (path && (path !== this.place.path || this.place.keywords)) this.move({ id, cwd, path });
    else if (!path && example !== (this.place.example ?? "")) {
      this.move(example ? { id, cwd, example } : { ...this.place, example });
    }
  }

  failed(why: string): void {
    this.unmount();
    const box = Object.assign(document.createElement("div"), { className: "eiv-failure" });
    const text = Object.assign(document.createElement("p"), { textContent: why, role: "alert" });
    const button = Object.assign(document.createElement("button"), {
      className: "jp-mod-styled jp-mod-accept",
      textContent: "Open in a notebook",
      onclick: () => this.inNotebook(this),
    });
    box.append(text, button);
    this.node.replaceChildren(box);
    this.leaving.abort();
    void this.link.close();
  }

  /** Resolves once Python has taken every edit, and so has written it. */
  async settled(): Promise<void> {
    if (this.leaving.signal.aborted) return;
    const connection = connectionOf(this.link);
    const deadline = Date.now() + LAST_WORDS_MS;
    connection.flush();
    while (connection.unanswered.length && Date.now() < deadline) {
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }

  override dispose(): void {
    if (this.isDisposed) return;
    // A cell that is being typed in is taken when it loses the focus.
    if (this.node.contains(document.activeElement)) (document.activeElement as HTMLElement).blur();
    void this.end();
    super.dispose();
  }

  /** Ends the kernel, once it has the last edits. */
  async end(): Promise<void> {
    await this.settled();
    this.stash();
    this.leaving.abort();
    this.unmount();
    connectionOf(this.link).close();
    await this.link.close();
  }

  protected override onActivateRequest(): void {
    if (!this.node.contains(document.activeElement)) {
      this.node.querySelector<HTMLElement>(".eiv-workspace")?.focus();
    }
  }

  private async draw(): Promise<void> {
    const { path } = this.place;
    if (isSession(path)) {
      const options = { content: true, type: "file", format: "text" } as const;
      const file = await this.services.contents.get(path as string, options).catch(() => null);
      this.link.sketch = sketchOf(file?.content ?? "");
    }
    if (this.leaving.signal.aborted) return;
    this.unmount = mount(this.node, this.link);
    const stashed = JSON.parse(localStorage.getItem(this.stashKey()) ?? "[]");
    localStorage.removeItem(this.stashKey());
    for (const action of stashed) connectionOf(this.link).act(action);
  }

  private async rename(typed: string): Promise<void> {
    const [path, name] = [this.place.path as string, typed.trim()];
    if (!/^[^./\\:][^/\\:]*$/.test(name)) {
      throw new Error("Type a name that has no / \\ or : and does not begin with a dot.");
    }
    const file = isSession(name) ? name : `${name}.eiv`;
    const wanted = PathExt.join(PathExt.dirname(path), file);
    if (wanted === path) return;
    await this.settled();
    await this.services.contents.rename(path, wanted).catch((error) => {
      const isTaken = error.response?.status === 409;
      throw isTaken ? new Error(`There is a ${file} already. Choose another name.`) : error;
    });
  }

  private stashKey(): string {
    return `eivwidgets:unsent:${PageConfig.getBaseUrl()}${this.sessionPath()}`;
  }

  /** Edits that no kernel has heard are made again when the document is next opened. */
  private stash(): void {
    if (this.link.isUp || this.leaving.signal.aborted) return;
    const unsent = connectionOf(this.link).unanswered;
    if (unsent.length) localStorage.setItem(this.stashKey(), JSON.stringify(unsent));
  }

  private move(place: Place): void {
    this.place = place;
    this.retitle();
    void this.link.relist().catch(() => {});
    this.moved.emit();
  }

  private retitle(): void {
    const { path } = this.place;
    this.title.label = path ? PathExt.basename(path) : "New fit";
    this.title.caption = path ?? "";
  }

  /** The file browser has renamed or deleted the file, or a folder above it. */
  private follow(_: unknown, { type, oldValue, newValue }: Contents.IChangedArgs): void {
    const { id, cwd, path } = this.place;
    const old = oldValue?.path;
    if (!path || !old || !isSession(path) || !`${path}/`.startsWith(`${old}/`)) return;
    if (type === "delete") this.parent ? this.parent.dispose() : this.dispose();
    if (type !== "rename" || !newValue?.path) return;
    const renamed = newValue.path + path.slice(old.length);
    const folder = PathExt.dirname(renamed);
    this.isRenamed = true;
    if (folder === cwd) {
      this.move({ id, cwd, path: renamed });
      void this.link.connect();
    } else {
      const stopped = this.link.stop();
      this.move({ id, cwd: folder, path: renamed });
      void stopped.then(() => this.link.connect());
    }
  }
}
