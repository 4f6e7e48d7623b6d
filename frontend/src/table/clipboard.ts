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
  const { link, input } = cursor;
  let fetched: { range: string; revision: string; text: string } | undefined;

  /** The range as text. If Python has to send its rows, they go to the clipboard when they come. */
  function gather(): string | undefined {
    const [first, end] = cursor.run;
    const columns = cursor.columns.slice(...cursor.span);
    const isWhole = cursor.headed && columns.length === cursor.columns.length - 1;
    if (isWhole && link.sheet.leftOut) columns.push(...cursor.columns.slice(-1));
    const keys = columns.map((column) => column.key);
    const headings = cursor.headed ? columns : [];
    const runs: Run[] = [[first, Math.min(end, link.count)]];
    const range = `${runs}${keys}${cursor.headed}`;
    const rows: Cell[][] = [];
    for (let row = first; row < runs[0][1]; row++) {
      const cells = keys.map((key) => link.cell(row, key));
      if (link.isStale || !cells.every((cell) => cell !== undefined)) {
        const isCurrent = !link.edits.length && fetched?.revision === link.sheet.revision;
        if (isCurrent && fetched?.range === range) return fetched.text;
        link.onCopied = (sent, revision) => {
          fetched = { range, revision, text: textOf(headings, sent) };
          deliver(fetched.text);
        };
        link.edit({ kind: "copy", runs, keys });
        link.say("Copying…");
        return;
      }
      rows.push(cells);
    }
    return textOf(headings, rows);
  }

  async function deliver(text: string): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      link.say("Copied.");
    } catch {
      // Over plain HTTP, or long after a key, a browser lets only Ctrl+C itself copy.
      link.say("Ready. Press Ctrl+C to copy.");
    }
  }

  for (const type of ["copy", "cut"] as const)
    input.addEventListener(type, (event) => {
      if (cursor.editing) return;
      event.preventDefault();
      const text = gather();
      if (text === undefined) return;
      event.clipboardData?.setData("text/plain", text);
      if (type === "cut") cursor.fill("");
    });

  input.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const isBlock = /[\t\r\n]/.test(text.trimEnd());
    if (cursor.editing && !isBlock) return;
    event.preventDefault();
    event.stopPropagation();
    cursor.editing = null;
    const [key] = cursor.keys;
    if (isBlock && key !== REASON) {
      link.edit({ kind: "paste", row: cursor.run[0], key, text });
      link.select([]);
    } else if (isBlock) link.say("Paste a block into a column of numbers.");
    else if (text.trim()) cursor.fill(text.trim());
  });

  /** Copies the whole table, with its headings. */
  return () => {
    cursor.takeColumns(0, cursor.columns.length - 2);
    const text = gather();
    if (text !== undefined) deliver(text);
  };
}
