// Where the user is in one view of the table: the active cell, the range, and the cell's editor.
//
// The cells are Python's last sheet with the unanswered edits on top, so typing never waits, and a
// late answer undoes nothing.

import type { Connection } from "../connection";
import {
  type Cell,
  type Column,
  cellAfter,
  countAfter,
  type Edit,
  holds,
  REASON,
  type Run,
  runsOf,
  type Sheet,
} from "./sheet";

export const clamp = (value: number, most: number) => Math.max(0, Math.min(value, most));

export class Cursor {
  row = 0;
  column = 0;
  /** The other corner of the range. */
  far = { row: 0, column: 0 };
  /** The first row on the screen, and how many there is room for. */
  first = 0;
  visible = 10;
  /** Whether Tab goes to the next cell. It does not until the table is used, or it were a trap. */
  engaged = false;
  /** Whether whole columns were chosen, whose headings are then copied too. */
  headed = false;
  /** Whether the next drawing should scroll sideways to the range's moving corner. */
  moved = false;
  /** Where Enter returns to after a run of Tabs. */
  home: number | null = null;
  /** `opened` is the text that F2 found. Typing over a cell has none. */
  editing: { key: string; opened?: string } | null = null;
  /** Unlike the plot's selection, this may hold rows that are no points yet. */
  selection: Run[] = [];
  edits: Edit[] = [];
  /** It has the focus whether or not a cell is open, so that no key falls between two elements. */
  input!: HTMLInputElement;

  private followed = "";

  constructor(
    readonly connection: Connection,
    public sheet: Sheet,
  ) {}

  get columns(): Column[] {
    return this.sheet.columns;
  }

  /** The last column of numbers. */
  get lastColumn(): number {
    return this.columns.filter(({ key }) => key !== REASON).length - 1;
  }

  get count(): number {
    return countAfter(this.sheet, this.edits);
  }

  /** Whether an edit is waiting whose effect on the cells only Python can tell. */
  get isStale(): boolean {
    return this.connection.unanswered.some(({ kind }) => /paste|undo|redo/.test(kind));
  }

  get hasFocus(): boolean {
    return (this.input.getRootNode() as Document).activeElement === this.input;
  }

  get key(): string {
    return this.columns[this.column].key;
  }

  get run(): Run {
    return [Math.min(this.row, this.far.row), Math.max(this.row, this.far.row) + 1];
  }

  get span(): Run {
    return [Math.min(this.column, this.far.column), Math.max(this.column, this.far.column) + 1];
  }

  get keys(): string[] {
    return this.columns.slice(...this.span).map((column) => column.key);
  }

  cell(row: number, key: string): Cell | undefined {
    return cellAfter(this.sheet, this.edits, row, key);
  }

  /** Takes on a sheet. A point that was selected on the plot is brought into view. */
  follow(sheet: Sheet): void {
    const { unanswered, store } = this.connection;
    this.sheet = sheet;
    this.edits = unanswered.filter((action) => "epoch" in action) as unknown as Edit[];
    const runs = runsOf(store.scene.selection);
    if (String(runs) !== this.followed && !(this.input && this.hasFocus)) {
      this.selection = runs;
      if (runs.length) {
        this.row = runs[0][0];
        this.far = { row: runs[0][1] - 1, column: this.column };
        this.reveal(this.row);
      }
    }
    this.followed = String(runs);
    this.confine();
  }

  edit(edit: Edit): void {
    this.edits = [...this.edits, edit];
    this.connection.act({ ...edit, epoch: this.sheet.epoch });
  }

  select(runs: Run[]): void {
    this.selection = runs;
    const rows = runs.flatMap(([a, b]) => Array.from({ length: b - a }, (_, i) => a + i));
    this.connection.store.select(rows.filter((row) => row < this.sheet.count));
    this.followed = String(runsOf(this.connection.store.scene.selection));
    this.connection.tell();
  }

  focus(): void {
    this.input.focus({ preventScroll: true });
  }

  /** Keeps all within a table that may have shrunk. */
  confine(): void {
    const { count } = this;
    for (const corner of [this, this.far]) {
      corner.row = clamp(corner.row, count);
      corner.column = clamp(corner.column, this.columns.length - 1);
    }
    this.first = clamp(this.first, count + 1 - this.visible);
  }

  reveal(row: number): void {
    this.first = Math.min(row, Math.max(this.first, row + 1 - this.visible));
    this.moved = true;
  }

  /** Goes to a cell, or stretches the range to it. Its rows become the plot's selection. */
  go(row: number, column: number, stretch = false): void {
    this.commit();
    this.far = { row, column };
    if (!stretch) Object.assign(this, this.far);
    this.confine();
    this.reveal(this.far.row);
    this.engaged = true;
    this.headed = false;
    this.home = null;
    this.select([this.run]);
  }

  /** Selects whole columns, without scrolling to their end. */
  takeColumns(from: number, to: number): void {
    const { first } = this;
    this.go(0, from);
    this.go(this.count - 1, to, true);
    this.headed = true;
    this.first = first;
  }

  /** Opens the active cell, with its text or to be typed over. False if it cannot be edited. */
  open(withText: boolean): boolean {
    const { locked } = this.columns[this.column];
    if (locked) this.connection.say(locked);
    else {
      const opened = withText ? (this.cell(this.row, this.key)?.[1] ?? "") : undefined;
      this.editing = { key: this.key, opened };
      this.engaged = true;
      // Typing replaces the selected text. Emptying the input would break off a dead key.
      if (withText) this.input.value = "";
      if (opened) this.input.value = opened;
      this.reveal(this.row);
      this.connection.tell();
    }
    return !locked;
  }

  /** A cell that was opened and left as it was sends nothing, and so keeps all its digits. */
  commit(): void {
    const { editing, input, row } = this;
    if (!editing) return;
    const text = input.value;
    // The reason for leaving several points out is typed once.
    const isShared = editing.key === REASON && holds(this.selection, row);
    const runs: Run[] = isShared ? this.selection : [[row, row + 1]];
    this.editing = null;
    if (text !== editing.opened) this.edit({ kind: "data.set", runs, keys: [editing.key], text });
    else this.connection.tell();
  }

  fill(text: string): void {
    this.edit({ kind: "data.set", runs: [this.run], keys: this.keys, text });
  }
}
