// The table's keys, which are a spreadsheet's.

import { set } from "../plot/dom";
import { type Cursor, VISIBLE_ROWS } from "./cursor";
import { REASON, rowsBelow } from "./sheet";

const STEPS: Record<string, [number, number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-VISIBLE_ROWS, 0],
  PageDown: [VISIBLE_ROWS, 0],
};

export function insertRows(cursor: Cursor): void {
  cursor.commit();
  const { link, run, column } = cursor;
  const end = run[0] + Math.max(1, rowsBelow([run], link.count));
  link.edit({ kind: "insert", runs: [[run[0], end]] });
  cursor.go(run[0], column);
}

export function deleteRows(cursor: Cursor): void {
  cursor.commit();
  const runs = cursor.link.selection;
  if (!runs.length) return;
  cursor.link.edit({ kind: "delete", runs });
  cursor.go(runs[0][0], cursor.column);
}

/** To the next cell that takes a number. False at either end, where Tab leaves the table. */
function tab(cursor: Cursor, step: number): boolean {
  cursor.commit();
  const { row, column, columns, link } = cursor;
  const free = columns.flatMap(({ locked, key }, i) => (locked || key === REASON ? [] : [i]));
  if (step < 0) free.reverse();
  const next = free.find((i) => (i - column) * step > 0);
  const home = cursor.home ?? column;
  if (next === undefined && (row + step < 0 || row + step > link.count)) return false;
  cursor.go(next === undefined ? row + step : row, next ?? free[0]);
  if (next !== undefined) cursor.home = home;
  return true;
}

function shortcut(cursor: Cursor, key: string, shift: boolean): boolean {
  if (key === "z" || key === "y") cursor.link.edit({ kind: shift || key < "z" ? "redo" : "undo" });
  else if (key === "a") cursor.takeColumns(0, cursor.columns.length - 2);
  else if (key === "enter") insertRows(cursor);
  else if (key === "delete" || key === "backspace") deleteRows(cursor);
  else return false;
  return true;
}

/** Whether the key was the table's. */
function press(cursor: Cursor, event: KeyboardEvent): boolean {
  const { key, shiftKey: shift } = event;
  const { editing, link } = cursor;
  // AltGr arrives as Ctrl+Alt, and types a character.
  const control = (event.ctrlKey || event.metaKey) && !event.altKey;
  const from = shift && !editing ? cursor.far : cursor;
  const lastColumn = cursor.columns.length - 2;
  if (control && !editing && shortcut(cursor, key.toLowerCase(), shift)) return true;
  if (key === "Tab") return cursor.engaged && tab(cursor, shift ? -1 : 1);
  if (key === "Enter") cursor.go(cursor.row + (shift ? -1 : 1), cursor.home ?? cursor.column);
  else if (key === "Escape") {
    cursor.engaged = Boolean(editing);
    cursor.editing = null;
    if (!editing) cursor.far = { row: cursor.row, column: cursor.column };
    link.select(editing ? link.selection : []);
  } else if (key in STEPS) {
    const [down, right] = STEPS[key];
    if (editing && right && (shift || editing.opened !== undefined)) return false;
    const row = control && down ? (down < 0 ? 0 : link.count - 1) : from.row + down;
    const column = control && right ? (right < 0 ? 0 : lastColumn) : from.column + right;
    cursor.go(row, column, from !== cursor);
  } else if (editing) return false;
  else if (key === "Home") cursor.go(control ? 0 : from.row, 0, shift);
  else if (key === "End") cursor.go(control ? link.count - 1 : from.row, lastColumn, shift);
  else if (key === "F2") cursor.open(true);
  else if (key === "Delete" || key === "Backspace") cursor.fill("");
  else return false;
  return true;
}

export function listenToKeys(cursor: Cursor): void {
  const { input, link } = cursor;
  const claim = (ours: boolean) => set(input, { "data-lm-suppress-shortcuts": ours });
  claim(true);
  input.addEventListener("keydown", (event) => {
    // Saving the notebook stays JupyterLab's.
    claim(!((event.ctrlKey || event.metaKey) && event.key === "s"));
    if (event.isComposing || !press(cursor, event)) return;
    event.preventDefault();
    event.stopPropagation();
  });
  input.addEventListener("beforeinput", (event) => {
    if (cursor.editing) return;
    if (!event.inputType.startsWith("insert") || !cursor.open(false)) event.preventDefault();
  });
  input.addEventListener("focus", () => link.advance());
  input.addEventListener("blur", () => {
    // A look at another window, to read off a number, leaves the cell open.
    if (document.activeElement === input) return;
    cursor.engaged = false;
    cursor.commit();
  });
}
