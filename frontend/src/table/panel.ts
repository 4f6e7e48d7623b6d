// One view of the Data tab: the buttons, the cells, a line of remarks, and the fields.

import { onLeaving } from "../explorer/outbox";
import { button, enable, html, set, show, uniqueId, write } from "../plot/dom";
import { clipboardOf } from "./clipboard";
import { Cursor } from "./cursor";
import { fieldsOf } from "./fields";
import { gridOf } from "./grid";
import { deleteRows, insertRows, listenToKeys } from "./keys";
import type { Link } from "./link";
import { REASON, type Remark, rowsBelow } from "./sheet";

const LATE = "The kernel is busy or has stopped. What you type waits here until it answers.";
const HINT = "Type in a cell, or paste a block. Esc, then Tab, leaves the table.";

/** The one thing most worth saying under the table. */
function remarkOf({ link, row, key }: Cursor): Remark {
  const { bad, unfinished } = link.sheet;
  const remarks = link.remarks.filter((remark) => !(remark.field && remark.failed));
  const failures = remarks.filter((remark) => remark.failed).map((remark) => remark.message);
  const fault = link.cell(row, key)?.[2];
  if (link.late) return { message: LATE };
  if (failures.length) return { message: [...new Set(failures)].join(" "), failed: true };
  if (fault || bad) return { message: fault ?? bad?.message ?? "", failed: true };
  const [first] = row in unfinished ? [row] : Object.keys(unfinished).map(Number);
  const why =
    first === undefined ? HINT : `Row ${first + 1} is not in the fit: ${unfinished[first]}`;
  return remarks.at(-1) ?? { message: why.replace(/: $/, ".") };
}

export function panelOf(link: Link, signal: AbortSignal): HTMLElement {
  const cursor = new Cursor(link);
  const grid = gridOf(cursor, signal);
  const fields = fieldsOf(link);
  const copyAll = clipboardOf(cursor);
  listenToKeys(cursor);

  const isOut = () => Boolean(link.cell(link.selection[0]?.[0] ?? link.count, REASON)?.[0]);

  function leaveOutOrPutBack(): void {
    const runs = link.selection;
    if (isOut()) link.edit({ kind: "set", runs, keys: [REASON], text: "" });
    else {
      link.edit({ kind: "leaveOut", runs });
      cursor.row = runs[0][0];
      cursor.column = cursor.columns.length - 1;
      cursor.far = { row: cursor.row, column: cursor.column };
      cursor.home = 0;
      cursor.open(true);
    }
  }

  const tool = (label: string, act: (cursor: Cursor) => void, title?: string) =>
    button(
      label,
      () => {
        cursor.focus();
        act(cursor);
      },
      { title },
    );
  const insert = tool("Insert row", insertRows, "Above the selected row (Ctrl+Enter)");
  const remove = tool("Delete row", deleteRows, "Ctrl+Delete");
  const leave = tool("", leaveOutOrPutBack);
  const copy = tool("Copy all", copyAll);
  const mend = tool("Go to it", () => {
    const { bad } = link.sheet;
    if (bad) cursor.go(bad.row, bad.column);
  });
  const total = html("span");
  const tools = html("div", "tools", {}, insert, remove, leave, copy, total);
  const message = html("span", "", { id: uniqueId(), role: "status" });
  const remark = html("div", "said", {}, message, mend);
  const cells = html("div", "cells", {}, tools, grid.element, remark, fields.start);
  const element = html("div", "data", {}, cells, fields.element);
  set(cursor.input, { "aria-describedby": message.id });

  function draw(): void {
    const { count, sheet } = link;
    const selected = rowsBelow(link.selection, count);
    cursor.confine();
    grid.draw();
    fields.draw();
    for (const each of [insert, remove, leave]) enable(each, selected > 0);
    enable(copy, count > 0);
    write(remove, selected > 1 ? `Delete ${selected} rows` : "Delete row");
    write(leave, isOut() ? "Put back" : "Leave out");
    const leftOut = sheet.leftOut ? `, ${sheet.leftOut} left out` : "";
    write(total, count ? `${count.toLocaleString("en")} row${count > 1 ? "s" : ""}${leftOut}` : "");
    const said = remarkOf(cursor);
    write(message, said.message);
    set(remark, { "data-failed": said.failed, "data-late": link.late });
    show(mend, said.message === sheet.bad?.message);
    set(grid.element, { "aria-busy": link.isStale && "true" });
  }

  /** A point that is selected on the plot is brought into view, unless a cell is being typed in. */
  function follow(): void {
    const [run] = link.selection;
    if (!run || cursor.editing) return;
    cursor.row = run[0];
    cursor.far = { row: run[1] - 1, column: cursor.column };
    cursor.reveal(run[0]);
  }

  link.addEventListener("change", draw, { signal });
  link.addEventListener("select", follow, { signal });
  signal.addEventListener("abort", () => link.windows.delete(cursor));
  onLeaving(element, () => link.flush(), signal);
  draw();
  return element;
}
