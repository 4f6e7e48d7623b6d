/** Writes the notebook for an explorer, under a name that replaces nothing. */

import { PathExt } from "@jupyterlab/coreutils";
import type { Contents, KernelSpec } from "@jupyterlab/services";
import { type Call, explorerCode, notebookContent } from "./notebook";

/** What to explore: the file at `path`, or else nothing yet, in `cwd`. */
export interface Request {
  path?: string;
  cwd?: string;
  keywords?: Call["keywords"];
}

/** A notebook on the server, and the source of the one cell in it that is to be run. */
export interface Prepared {
  path: string;
  code: string;
}

/** The first of "wire", "wire-2", … that is free with each extension. Some disks ignore case. */
function freeStem(stem: string, extensions: string[], names: string[]): string {
  const fold = (name: string) => name.normalize().toLowerCase();
  const taken = new Set(names.map(fold));
  for (let count = 1; ; count++) {
    const candidate = count === 1 ? stem : `${stem}-${count}`;
    if (!extensions.some((extension) => taken.has(fold(candidate + extension)))) return candidate;
  }
}

/** The server refuses names that begin with a dot. */
function stemOf(path: string): string {
  return PathExt.basename(path, PathExt.extname(path)).replace(/^\.+/, "") || "fit";
}

export class NotebookWriter {
  constructor(
    private readonly contents: Contents.IManager,
    private readonly kernel: KernelSpec.ISpecModel,
  ) {}

  async prepare({ path, cwd = "", keywords }: Request): Promise<Prepared> {
    if (!path) return this.forNothing(cwd, keywords);
    const folder = PathExt.dirname(path);
    try {
      return await this.forFile(path, folder, keywords);
    } catch (error) {
      // A course's shared folder is often read-only, and the user's top folder is not.
      if (!folder) throw error;
      return this.forFile(path, "", keywords);
    }
  }

  private async forNothing(folder: string, keywords: Call["keywords"]): Promise<Prepared> {
    const stem = freeStem("fit", [".eiv", ".ipynb"], await this.namesIn(folder));
    return this.write(folder, stem, { session: `${stem}.eiv`, keywords });
  }

  private async forFile(
    path: string,
    folder: string,
    keywords: Call["keywords"],
  ): Promise<Prepared> {
    const names = await this.namesIn(folder);
    const file = folder ? PathExt.basename(path) : path;
    if (PathExt.extname(path).toLowerCase() !== ".eiv") {
      const stem = freeStem(stemOf(path), [".eiv", ".ipynb"], names);
      return this.write(folder, stem, { file, session: `${stem}.eiv`, keywords });
    }
    const call = { file, keywords };
    const earlier = await this.findNotebook(folder, stemOf(path), explorerCode(call), names);
    return earlier ?? this.write(folder, freeStem(stemOf(path), [".ipynb"], names), call);
  }

  /** The notebook of an earlier double-click, so that resuming every day does not pile them up. */
  private async findNotebook(
    folder: string,
    stem: string,
    code: string,
    names: string[],
  ): Promise<Prepared | undefined> {
    for (const name of names) {
      if (!name.startsWith(stem) || !/^(-\d+)?\.ipynb$/.test(name.slice(stem.length))) continue;
      const path = PathExt.join(folder, name);
      const notebook = await this.contents.get(path, { content: true }).catch(() => null);
      const cells: { source: string }[] = notebook?.writable ? notebook.content.cells : [];
      if (cells.some((cell) => cell.source === code)) return { path, code };
    }
  }

  private async namesIn(folder: string): Promise<string[]> {
    const listing = await this.contents.get(folder, { content: true });
    return listing.content.map((entry: Contents.IModel) => entry.name);
  }

  private async write(folder: string, stem: string, call: Call): Promise<Prepared> {
    const path = PathExt.join(folder, `${stem}.ipynb`);
    const code = explorerCode(call);
    const content = notebookContent(code, this.kernel);
    await this.contents.save(path, { type: "notebook", format: "json", content });
    return { path, code };
  }
}
