// Where the user is in one view of the table: the active cell, the range, and the cell's editor.

import { html, set } from "../plot/dom";
import type { Link } from "./link";
import { type Column, holds, REASON, type Run } from "./sheet";

export const VISIBLE_ROWS = 10;

export const clamp = (value: number, most: number) => Math.max(0, Math.min(value, most));

export class Cursor {
  row = 0;
  column = 0;
  /** The other corner of the range. */
  far = { row: 0, column: 0 };
  /** The first row on the screen. */
  first = 0;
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

  /** It has the focus whether or not a cell is open, so that no key falls between two elements. */
  readonly input = html("input", "editor", {
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    "data-jp-suppress-context-menu": true,
  });

  constructor(readonly link: Link) {}

  get columns(): Column[] {
    return this.link.sheet.columns;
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

  focus(): void {
    this.input.focus({ preventScroll: true });
  }

  /** Keeps all within a table that may have shrunk. */
  confine(): void {
    const { count } = this.link;
    for (const corner of [this, this.far]) {
      corner.row = clamp(corner.row, count);
      corner.column = clamp(corner.column, this.columns.length - 1);
    }
    this.first = clamp(this.first, count + 1 - VISIBLE_ROWS);
  }

  reveal(row: number): void {
    this.scrollTo(Math.min(row, Math.max(this.first, row + 1 - VISIBLE_ROWS)));
    this.moved = true;
  }

  scrollTo(first: number): void {
    this.first = first;
    this.link.windows.set(this, first);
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
    this.link.select([this.run]);
  }

  /** Selects whole columns, without scrolling to their end. */
  takeColumns(from: number, to: number): void {
    const { first } = this;
    this.go(0, from);
    this.go(this.link.count - 1, to, true);
    this.headed = true;
    this.scrollTo(first);
    this.link.advance();
  }

  /** Opens the active cell, with its text or to be typed over. False if it cannot be edited. */
  open(withText: boolean): boolean {
    const { locked, name } = this.columns[this.column];
    if (locked) this.link.say(`${name}: ${locked}`);
    else {
      const opened = withText ? (this.link.cell(this.row, this.key)?.[1] ?? "") : undefined;
      this.editing = { key: this.key, opened };
      this.engaged = true;
      // Typing replaces the selected text. Emptying the input would break off a dead key.
      if (withText) this.input.value = "";
      if (opened) this.input.value = opened;
      set(this.input, { "data-open": true });
      this.reveal(this.row);
      this.link.advance();
    }
    return !locked;
  }

  /** A cell that was opened and left as it was sends nothing, and so keeps all its digits. */
  commit(): void {
    const { editing, input, row, link } = this;
    if (!editing) return;
    const text = input.value;
    // The reason for leaving several points out is typed once.
    const isShared = editing.key === REASON && holds(link.selection, row);
    const runs: Run[] = isShared ? link.selection : [[row, row + 1]];
    this.editing = null;
    if (text !== editing.opened) link.edit({ kind: "set", runs, keys: [editing.key], text });
    else link.advance();
  }

  fill(text: string): void {
    this.link.edit({ kind: "set", runs: [this.run], keys: this.keys, text });
  }
}
