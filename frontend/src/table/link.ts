// The link to Python: eivwidgets/widgets/panels/data.py is its other end.
//
// One batch is on its way at a time, and the next gathers meanwhile. The screen shows Python's last
// sheet with the unanswered edits on top, so typing never waits, and a late answer undoes nothing.

import type { AnyModel } from "@anywidget/types";
import { uniqueId } from "../plot/dom";
import type { Cell, Edit, Remark, Run, Sheet } from "./sheet";
import { cellAfter, countAfter } from "./sheet";

export interface Traits {
  sheet: Sheet;
  selection: { runs: Run[]; author: string };
}

const PATIENCE_MS = 2000;
// A Jupyter server closes a connection on which a message exceeds 10 MB.
const MAX_BYTES = 8e6;

const sizeOf = (edit: Edit) => new Blob([JSON.stringify(edit)]).size;

/** It tells of each "change", and of a "select" that was made elsewhere. */
export class Link extends EventTarget {
  selection: Run[];
  /** What came of the latest edits. */
  remarks: Remark[] = [];
  /** The edits that Python has not answered, the first `sent` of which are on their way. */
  edits: Edit[] = [];
  late = false;
  /** The first row on the screen, in each view. */
  readonly windows = new Map<unknown, number>();
  onCopied?: (rows: Cell[][], revision: string) => void;

  private readonly client = uniqueId();
  private revision = "";
  private serial = 0;
  private sent = -1;
  private selected = false;
  private timer?: number;

  constructor(private readonly model: AnyModel<Traits>) {
    super();
    this.selection = model.get("selection").runs ?? [];
    model.on("change:sheet", () => this.hear());
    model.on("change:selection", () => {
      const { runs, author } = model.get("selection");
      if (author === this.client || this.selected) return;
      this.selection = runs;
      this.dispatchEvent(new Event("select"));
      this.advance();
    });
    model.on("msg:custom", ({ client, rows, revision }) => {
      if (client === this.client) this.onCopied?.(rows, revision);
    });
  }

  get sheet(): Sheet {
    return this.model.get("sheet");
  }

  get count(): number {
    return countAfter(this.sheet, this.edits);
  }

  /** Whether an edit is waiting whose effect on the cells only Python can tell. */
  get isStale(): boolean {
    return this.edits.some(({ kind }) => ["paste", "undo", "redo"].includes(kind));
  }

  cell(row: number, key: string): Cell | undefined {
    return cellAfter(this.sheet, this.edits, row, key);
  }

  edit(edit: Edit): void {
    // A failure that has not been seen yet outlasts the next keystrokes of a quick typist.
    if (!this.edits.length) this.remarks = [];
    if (sizeOf(edit) > MAX_BYTES) {
      const message = "That is over 8 MB, too much to paste. Save it as a file, and use Open….";
      this.remarks = [{ message, failed: true }];
    } else this.edits.push({ ...edit, ...{ epoch: this.sheet.epoch } });
    this.advance();
  }

  select(runs: Run[]): void {
    this.selection = runs;
    this.selected = true;
    this.advance();
  }

  say(message: string): void {
    this.remarks = [{ message }];
    this.advance();
  }

  close(): void {
    clearTimeout(this.timer);
  }

  /** Sends what is waiting, if Python is free, and has the views drawn. */
  advance(): void {
    const { count, page, rows } = this.sheet;
    const near = [...this.windows.values()].flatMap((first) => [first - 20, first, first + 35]);
    const wanted = near.map((row) => Math.max(0, Math.min(row, count - 1)));
    const lacks = count > 0 && wanted.some((row) => !rows[row]);
    if (this.sent < 0 && (lacks || this.selected || this.edits.length)) {
      let bytes = 0;
      const tooMany = this.edits.findIndex((edit) => {
        bytes += sizeOf(edit);
        return bytes > MAX_BYTES + 100;
      });
      this.sent = tooMany < 0 ? this.edits.length : tooMany;
      const batch = {
        client: this.client,
        serial: ++this.serial,
        edits: this.edits.slice(0, this.sent),
        selection: this.selected ? this.selection : null,
        pages: [...new Set(wanted.map((row) => Math.floor(row / page)))],
      };
      this.selected = false;
      this.transmit(batch, PATIENCE_MS);
    }
    this.dispatchEvent(new Event("change"));
  }

  private hear(): void {
    const { clients, revision } = this.sheet;
    const answer = clients[this.client];
    if (this.sent >= 0 && answer?.serial === this.serial) {
      this.edits.splice(0, this.sent);
      this.remarks.push(...answer.remarks);
      this.sent = -1;
      this.late = false;
      this.close();
    } else if (revision !== this.revision && !this.edits.length) this.remarks = [];
    this.revision = revision;
    this.advance();
  }

  /** Again and ever more rarely, in case the connection has dropped it. Python ignores repeats. */
  private transmit(batch: object, patience: number): void {
    try {
      this.model.send(batch);
    } catch {
      // The kernel has gone. The edits stay on the screen, which says so.
      this.late = true;
    }
    this.timer = setTimeout(() => {
      this.late = true;
      this.timer = setTimeout(() => this.transmit(batch, 4 * patience), 3 * patience);
      this.advance();
    }, patience);
  }
}
