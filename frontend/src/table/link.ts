// The link to Python: eivwidgets/widgets/panels/data.py is its other end.
//
// While a batch is on its way the next gathers, until it is answered or the user leaves the table.
// The screen shows Python's last sheet with the unanswered edits on top, so typing never waits, and
// a late answer undoes nothing.

import type { AnyModel } from "@anywidget/types";
import { Outbox } from "../explorer/outbox";
import { uniqueId } from "../plot/dom";
import type { Cell, Edit, Remark, Run, Sheet } from "./sheet";
import { cellAfter, countAfter } from "./sheet";

export interface Traits {
  sheet: Sheet;
  selection: { runs: Run[]; author: string };
}

interface Batch {
  edits: Edit[];
  selection: Run[] | null;
  pages: number[];
}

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
  /** The first row on the screen, in each view. */
  readonly windows = new Map<unknown, number>();
  onCopied?: (rows: Cell[][], revision: string) => void;

  private readonly client = uniqueId();
  private revision = "";
  private sent = 0;
  private selected = false;
  private readonly outbox = new Outbox<Batch>(
    (batch, numbers) => this.model.send({ client: this.client, ...numbers, ...batch }),
    () => this.advance(),
  );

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

  get late(): boolean {
    return this.outbox.late;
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
    this.outbox.close();
  }

  /** Sends all that is waiting, however busy the kernel is. */
  flush(): void {
    while (this.selected || this.sent < this.edits.length) this.post();
  }

  /** Sends what is waiting, if Python is free, and has the views drawn. */
  advance(): void {
    const { count, rows } = this.sheet;
    const lacks = count > 0 && this.wanted().some((row) => !rows[row]);
    if (!this.outbox.batches.length && (lacks || this.selected || this.edits.length)) this.post();
    this.dispatchEvent(new Event("change"));
  }

  private wanted(): number[] {
    const near = [...this.windows.values()].flatMap((first) => [first - 20, first, first + 35]);
    return near.map((row) => Math.max(0, Math.min(row, this.sheet.count - 1)));
  }

  private post(): void {
    let bytes = 0;
    const edits = this.edits.slice(this.sent).filter((edit, i) => {
      bytes += sizeOf(edit);
      return i === 0 || bytes <= MAX_BYTES;
    });
    const pages = [...new Set(this.wanted().map((row) => Math.floor(row / this.sheet.page)))];
    this.outbox.post({ edits, pages, selection: this.selected ? this.selection : null });
    this.sent += edits.length;
    this.selected = false;
  }

  private hear(): void {
    const { clients, revision } = this.sheet;
    const answer = clients[this.client];
    const settled = this.outbox.settle(answer?.serial);
    for (const { edits } of settled) {
      this.edits.splice(0, edits.length);
      this.sent -= edits.length;
    }
    if (settled.length) this.remarks.push(...answer.remarks);
    else if (revision !== this.revision && !this.edits.length) this.remarks = [];
    this.revision = revision;
    this.advance();
  }
}
