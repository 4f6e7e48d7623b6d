// What Python sends of the table, the edits that go back, and how the table looks in between.

import type { Offer } from "../screen";

/** The first row of a run, and the one after its last. */
export type Run = [number, number];
/** The text on the screen, the text to edit or copy, and what is wrong with it. */
export type Cell = [string, string, string?];

export interface Column {
  key: string;
  name: string;
  unit: string;
  /** In characters. */
  width: number;
  locked?: string;
  /** Whether its unit is that of the column before it, and so is not repeated. */
  inherits?: boolean;
  /** What the column is for, such as "x" or "repeat of t", and the menu that changes it. */
  role?: string;
  plotted?: boolean;
  roles?: (Offer & { chosen: boolean })[];
  tools?: (Offer & { chosen?: boolean })[];
  /** The texts of its heading that can be typed over. */
  typed?: Partial<Record<"name" | "unit" | "rule", { value: string; empty: string; hint: string }>>;
}

export interface Sheet {
  count: number;
  page: number;
  /** It rises when rows or columns move, after which an edit from before is refused. */
  epoch: number;
  columns: Column[];
  rows: Record<number, Cell[]>;
  unfinished: Record<number, string>;
  bad: { row: number; column: number; message: string } | null;
}

export type Edit =
  | { kind: "data.set"; runs: Run[]; keys: string[]; text: string }
  | { kind: "data.insert" | "data.delete" | "data.leave_out" | "data.put_back"; runs: Run[] }
  | { kind: "data.paste"; row: number; key: string; text: string };

/** The key of the column of reasons, which comes last where any point is left out. */
export const REASON = "out";

export const widthOf = ({ width, typed }: Column) => `max(${width}ch, ${typed?.unit ? 96 : 44}px)`;

export const numbersWidth = (count: number) => `${Math.max(String(count + 1).length, 2) + 1.5}ch`;

/** In CSS, with the row numbers and the button that adds a column. */
export const tableWidth = ({ columns, count }: Sheet) =>
  `calc(${[numbersWidth(count), ...columns.map(widthOf)].join(" + ")} + 34px)`;

export const holds = (runs: Run[], row: number) => runs.some(([a, b]) => a <= row && row < b);

export const rowsBelow = (runs: Run[], end: number) =>
  runs.reduce((sum, [a, b]) => sum + Math.max(0, Math.min(b, end) - a), 0);

/** The number of rows once these edits are made. */
export function countAfter(sheet: Sheet, edits: Edit[]): number {
  let count = sheet.count;
  for (const edit of edits) {
    if (edit.kind === "data.insert") count += rowsBelow(edit.runs, Infinity);
    if (edit.kind === "data.delete") count -= rowsBelow(edit.runs, count);
    if (edit.kind === "data.set" && edit.text.trim() && edit.keys[0] !== REASON)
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
    if (edit.kind === "data.set" && isHit && edit.keys.includes(key)) return [edit.text, edit.text];
    if (edit.kind === "data.insert") {
      if (isHit) return ["", ""];
      row -= rowsBelow(edit.runs, row);
    }
    if (edit.kind === "data.delete") for (const [a, b] of edit.runs) if (a <= row) row += b - a;
  }
  if (row >= sheet.count) return ["", ""];
  return sheet.rows[row]?.[sheet.columns.findIndex((column) => column.key === key)];
}

export function runsOf(rows: number[]): Run[] {
  const runs: Run[] = [];
  for (const row of rows) {
    const last = runs.at(-1);
    if (last?.[1] === row) last[1]++;
    else runs.push([row, row + 1]);
  }
  return runs;
}
