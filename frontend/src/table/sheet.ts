// What Python sends of the table, the edits that go back, and how the table looks in between.

/** The first row of a run, and the one after its last. */
export type Run = [number, number];
/** The text on the screen, the text to edit or copy, and what is wrong with it. */
export type Cell = [string, string, string?];

export interface Column {
  key: string;
  name: string;
  unit: string;
  width: number;
  locked?: string;
  workedOut?: boolean;
}

export interface Field {
  id: string;
  label: string;
  value: string;
  placeholder: string;
}

export interface Remark {
  message: string;
  failed?: boolean;
  field?: string;
}

export interface Sheet {
  count: number;
  page: number;
  epoch: number;
  revision: string;
  columns: Column[];
  rows: Record<number, Cell[]>;
  unfinished: Record<number, string>;
  leftOut: number;
  bad: { row: number; column: number; message: string } | null;
  quantities: { axis: string; fields: Field[]; hint: string }[];
  axes: Field[];
  notes: { title: string; lines: (string | string[])[]; open: boolean }[];
  offers: { label: string; edit: Edit }[];
  clients: Record<string, { serial: number; remarks: Remark[] }>;
}

export type Edit =
  | { kind: "set"; runs: Run[]; keys: string[]; text: string }
  | { kind: "copy"; runs: Run[]; keys: string[] }
  | { kind: "insert" | "delete" | "leaveOut"; runs: Run[] }
  | { kind: "paste"; row: number; key: string; text: string }
  | { kind: "field"; field: string; text: string }
  | { kind: "undo" | "redo" };

/** The key of the last column, which holds the reasons of the points left out. */
export const REASON = "out";

export const holds = (runs: Run[], row: number) => runs.some(([a, b]) => a <= row && row < b);

export const rowsBelow = (runs: Run[], end: number) =>
  runs.reduce((sum, [a, b]) => sum + Math.max(0, Math.min(b, end) - a), 0);

/** The number of rows once these edits are made. */
export function countAfter(sheet: Sheet, edits: Edit[]): number {
  let count = sheet.count;
  for (const edit of edits) {
    if (edit.kind === "insert") count += rowsBelow(edit.runs, Infinity);
    if (edit.kind === "delete") count -= rowsBelow(edit.runs, count);
    if (edit.kind === "set" && edit.text.trim() && edit.keys[0] !== REASON)
      count = Math.max(count, edit.runs[0][1]);
  }
  return count;
}

/** A cell once these edits are made, or undefined if Python has not sent its row. */
export function cellAfter(sheet: Sheet, edits: Edit[], row: number, key: string): Cell | undefined {
  for (let i = edits.length; i--; ) {
    const edit = edits[i];
    if (!("runs" in edit)) continue;
    const isHit = holds(edit.runs, row);
    if (edit.kind === "set" && isHit && edit.keys.includes(key)) return [edit.text, edit.text];
    if (edit.kind === "leaveOut" && isHit && key === REASON) return ["…", ""];
    if (edit.kind === "insert") {
      if (isHit) return ["", ""];
      row -= rowsBelow(edit.runs, row);
    }
    if (edit.kind === "delete") for (const [a, b] of edit.runs) if (a <= row) row += b - a;
  }
  if (row >= sheet.count) return ["", ""];
  return sheet.rows[row]?.[sheet.columns.findIndex((column) => column.key === key)];
}
