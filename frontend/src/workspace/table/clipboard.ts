// Copying cells out as a spreadsheet takes them, and pasting them in.

import type { Cursor } from "./cursor";
import { type Cell, type Column, REASON, type Run } from "./sheet";

const NUMBER = /^[-+]?\d*[.,]?\d+(e[-+]?\d+)?$/i;

/** Text that a spreadsheet would take for a formula, or for the start of a quoted cell, gets a '. */
export function harmless(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, " ").trim();
  return /^[-=+@＝＋－＠"]/.test(line) && !NUMBER.test(line) ? `'${line}` : line;
}

const headingOf = ({ name, unit }: Column) => (unit ? `${name} (${unit})` : name);

function textOf(headings: Column[], rows: Cell[][]): string {
  // A point left out with no reason must not look like the others.
  const lines = rows.map((row) => row.map(([shown, exact]) => exact || shown));
  if (headings.length) lines.unshift(headings.map(headingOf));
  return lines.map((line) => line.map(harmless).join("\t")).join("\n");
}

export function clipboardOf(cursor: Cursor) {
  const { connection } = cursor;
  let fetched: { range: string; text: string } | undefined;

  /** The range as text. If Python has to send its rows, they go to the clipboard when they come. */
  function gather(): string | undefined {
    const [first, end] = cursor.run;
    const isWhole = cursor.headed && cursor.keys.length > cursor.lastColumn;
    const columns = isWhole ? cursor.columns : cursor.columns.slice(...cursor.span);
    const keys = columns.map((column) => column.key);
    const headings = cursor.headed ? columns : [];
    const runs: Run[] = [[first, Math.min(end, cursor.count)]];
    const range = () => `${runs}${keys}${cursor.headed}${connection.screen.revision}`;
    const rows: Cell[][] = [];
    for (let row = first; row < runs[0][1]; row++) {
      const cells = keys.map((key) => cursor.cell(row, key));
      if (cursor.isStale || !cells.every((cell) => cell !== undefined)) {
        if (!cursor.edits.length && fetched?.range === range()) return fetched.text;
        connection.ask({ kind: "data.copy", runs, keys }).then((reply) => {
          if (!reply) return;
          fetched = { range: range(), text: textOf(headings, reply.content.rows as Cell[][]) };
          deliver(fetched.text);
        });
        connection.say("Copying…");
        return;
      }
      rows.push(cells);
    }
    return textOf(headings, rows);
  }

  async function deliver(text: string): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      connection.say("Copied.");
    } catch {
      // Over plain HTTP, or long after a key, a browser lets only Ctrl+C itself copy.
      connection.say("Ready. Press Ctrl+C to copy.");
    }
  }

  function onCopy(event: ClipboardEvent): void {
    if (cursor.editing) return;
    event.preventDefault();
    const text = gather();
    if (text === undefined) return;
    event.clipboardData?.setData("text/plain", text);
    if (event.type === "cut") cursor.fill("");
  }

  function onPaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const isBlock = /[\t\r\n]/.test(text.trimEnd());
    if (cursor.editing && !isBlock) return;
    event.preventDefault();
    event.stopPropagation();
    cursor.editing = null;
    const [key] = cursor.keys;
    if (isBlock && key !== REASON) {
      cursor.edit({ kind: "data.paste", row: cursor.run[0], key, text });
      cursor.select([]);
    } else if (isBlock) connection.say("Paste a block into a column of numbers.");
    else if (text.trim()) cursor.fill(text.trim());
  }
  return { onCopy, onCut: onCopy, onPaste };
}
