// The table's keys, which are a spreadsheet's.

import { undoKey } from "../../plot";
import type { Cursor } from "./cursor";
import { REASON, rowsBelow } from "./sheet";

const STEPS: Record<string, [number, number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-1, 0],
  PageDown: [1, 0],
};

export function insertRows(cursor: Cursor): void {
  cursor.commit();
  const { run, column } = cursor;
  const end = run[0] + Math.max(1, rowsBelow([run], cursor.count));
  cursor.edit({ kind: "data.insert", runs: [[run[0], end]] });
  cursor.go(run[0], column);
}

export function deleteRows(cursor: Cursor): void {
  cursor.commit();
  const runs = cursor.selection;
  if (!runs.length) return;
  cursor.edit({ kind: "data.delete", runs });
  cursor.go(runs[0][0], cursor.column);
}

/** To the next cell that takes a number. False at either end, where Tab leaves the table. */
function tab(cursor: Cursor, step: number): boolean {
  cursor.commit();
  const { row, column, columns } = cursor;
  const free = columns.flatMap(({ locked, key }, i) => (locked || key === REASON ? [] : [i]));
  if (step < 0) free.reverse();
  const next = free.find((i) => (i - column) * step > 0);
  const home = cursor.home ?? column;
  if (next === undefined && (row + step < 0 || row + step > cursor.count)) return false;
  cursor.go(next === undefined ? row + step : row, next ?? free[0]);
  if (next !== undefined) cursor.home = home;
  return true;
}

function shortcut(cursor: Cursor, event: KeyboardEvent): boolean {
  const { key, code } = event;
  const way = undoKey(event);
  // A keyboard with no Latin letters has only the key's place to go by.
  const isAll = /^[a-z]$/i.test(key) ? key.toLowerCase() === "a" : code === "KeyA";
  if (way) cursor.connection.travel(way);
  else if (isAll) cursor.takeColumns(0, cursor.lastColumn);
  else if (key === "Enter") insertRows(cursor);
  else if (key === "Delete" || key === "Backspace") deleteRows(cursor);
  else return false;
  return true;
}

/** Whether the key was the table's. */
function press(cursor: Cursor, event: KeyboardEvent): boolean {
  const { key, shiftKey: shift } = event;
  const { editing, lastColumn } = cursor;
  // AltGr arrives as Ctrl+Alt, and types a character.
  const control = (event.ctrlKey || event.metaKey) && !event.altKey;
  const from = shift && !editing ? cursor.far : cursor;
  if (control && !editing && shortcut(cursor, event)) return true;
  if (key === "Tab") return cursor.engaged && tab(cursor, shift ? -1 : 1);
  if (key === "Enter") cursor.go(cursor.row + (shift ? -1 : 1), cursor.home ?? cursor.column);
  else if (key === "Escape") {
    cursor.engaged = Boolean(editing);
    cursor.editing = null;
    if (!editing) cursor.far = { row: cursor.row, column: cursor.column };
    cursor.select(editing ? cursor.selection : []);
  } else if (key in STEPS) {
    const [lines, right] = STEPS[key];
    const down = key.startsWith("Page") ? lines * cursor.visible : lines;
    if (editing && right && (shift || editing.opened !== undefined)) return false;
    const row = control && down ? (down < 0 ? 0 : cursor.count - 1) : from.row + down;
    const column = control && right ? (right < 0 ? 0 : lastColumn) : from.column + right;
    cursor.go(row, column, from !== cursor);
  } else if (editing) return false;
  else if (key === "Home") cursor.go(control ? 0 : from.row, 0, shift);
  else if (key === "End") cursor.go(control ? cursor.count - 1 : from.row, lastColumn, shift);
  else if (key === "F2") cursor.open(true);
  else if (key === "Delete" || key === "Backspace") cursor.fill("");
  else return false;
  return true;
}

export const keysOf = (cursor: Cursor) => ({
  onKeyDown(event: KeyboardEvent) {
    if (!event.isComposing && press(cursor, event)) event.preventDefault();
  },
  onBeforeInput(event: InputEvent) {
    if (cursor.editing) return;
    if (!event.inputType.startsWith("insert") || !cursor.open(false)) event.preventDefault();
  },
  onInput: () => cursor.connection.tell(),
  onFocus: () => cursor.connection.tell(),
  onBlur() {
    // A look at another window, to read off a number, leaves the cell open.
    if (!document.hasFocus() && cursor.hasFocus) return;
    cursor.engaged = false;
    cursor.commit();
  },
});
