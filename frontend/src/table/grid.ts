// The cells. A fixed handful of rows stands still while a tall blank scrolls behind it, and is
// filled with whichever rows the scroll bar asks for.

import { children, html, set, uniqueId, write } from "../plot/dom";
import { type Cursor, clamp, VISIBLE_ROWS } from "./cursor";
import { holds, REASON } from "./sheet";

const ROW_PX = 26;
const FEWEST_ROWS = 5;
// Browsers cut off anything much taller.
const TALLEST_PX = 8e6;

export function gridOf(cursor: Cursor, signal: AbortSignal) {
  const { link, input } = cursor;
  const id = uniqueId();
  const head = html("tr", "", { "aria-rowindex": 1 });
  const body = html("tbody");
  const attributes = { id, role: "grid", "aria-label": "Measured data" };
  const table = html("table", "", attributes, html("thead", "", {}, head), body);
  const frame = html("div", "frame", {}, table, input);
  const blank = html("div");
  const element = html("div", "scroller", { tabindex: -1 }, frame, blank);
  let rowPixels = ROW_PX;
  let scrolled = 0;
  let isTouch = false;

  function drawHead(): void {
    const { columns } = cursor;
    const make = () => html("th", "", { scope: "col" }, html("span"), html("span", "per"));
    const [corner, ...cells] = children(head, columns.length + 1, make);
    const digits = String(link.count + 1).length;
    write(corner.children[1], "row");
    set(corner, { style: `width:${Math.max(digits, 3)}ch` });
    columns.forEach(({ key, name, unit, width, locked }, i) => {
      // A long name gives way, so that the unit is always seen.
      write(cells[i].children[0], key === REASON ? name : name.replace(/(.{15}).{2,}/u, "$1…"));
      write(cells[i].children[1], unit && (/[/·]/.test(unit) ? ` / (${unit})` : ` / ${unit}`));
      const style = `width:max(${width}ch,var(--eiv-column))`;
      set(cells[i], { style: key !== REASON && style, title: locked || name });
    });
  }

  function drawRow(line: Element, row: number, count: number): void {
    const { columns, run, span } = cursor;
    const make = (i: number) => html(i ? "td" : "th", "", { scope: !i && "row" });
    const [number, ...cells] = children(line, columns.length + 1, make);
    const isSelected = row < count && holds(link.selection, row);
    const isUnfinished = !link.edits.length && row in link.sheet.unfinished;
    write(number, row < count ? `${row + 1}` : row === count ? "+" : "");
    set(number, { title: row === count && "Type here to add a point" });
    set(line, {
      "aria-rowindex": row + 2,
      "aria-selected": `${isSelected}`,
      "aria-hidden": row > count && "true",
      "data-row": row,
      "data-out": Boolean(link.cell(row, REASON)?.[0]),
      "data-unfinished": isUnfinished,
    });
    columns.forEach(({ key, locked, workedOut }, i) => {
      const [shown, exact, fault] = link.cell(row, key) ?? ["…", ""];
      write(cells[i], shown);
      set(cells[i], {
        id: `${id}-${row}-${i}`,
        title: fault ?? (exact !== shown && exact),
        "aria-invalid": Boolean(fault) && "true",
        "aria-readonly": Boolean(locked) && "true",
        "data-quiet": workedOut,
        "data-range": holds([run], row) && holds([span], i),
        "data-active": row === cursor.row && i === cursor.column,
      });
    });
  }

  const cellAt = ({ row, column }: { row: number; column: number }) =>
    body.rows[row - cursor.first]?.cells[column + 1];

  function drawEditor(): void {
    const cell = cellAt(cursor);
    const { editing } = cursor;
    set(input, {
      "aria-label": `${cursor.columns[cursor.column].name}, row ${cursor.row + 1}`,
      "aria-controls": id,
      "aria-activedescendant": !editing && cell?.id,
      "data-open": Boolean(editing && cell),
      "data-text": cursor.key === REASON,
    });
    if (document.activeElement !== input) return;
    if (cell) {
      const { offsetLeft: left, offsetTop: top, offsetWidth: width } = cell;
      const room = `max(${width}px,${editing ? Math.min(input.value.length + 2, 30) : 0}ch)`;
      set(input, { style: `left:${left}px;top:${top}px;width:${room}` });
    }
    if (!editing) {
      // With the cell's text selected, typing replaces it and every browser offers to copy.
      input.value = link.cell(cursor.row, cursor.key)?.[1] ?? "";
      input.setSelectionRange(0, input.value.length);
    }
  }

  function draw(): void {
    const { count } = link;
    const rows = Math.max(FEWEST_ROWS, Math.min(count + 1, VISIBLE_ROWS));
    const hidden = Math.max(0, count + 1 - rows);
    rowPixels = Math.min(ROW_PX, TALLEST_PX / hidden);
    drawHead();
    children(body, rows, () => html("tr")).forEach((line, i) => {
      drawRow(line, cursor.first + i, count);
    });
    set(table, { "aria-rowcount": count + 2, "aria-multiselectable": "true" });
    set(blank, { style: `height:${hidden * rowPixels}px` });
    // The height of a horizontal scroll bar comes on top.
    const bar = element.offsetHeight - element.clientHeight;
    set(element, { style: `height:${(rows + 1) * ROW_PX + Math.max(bar, 2)}px` });
    if (cursor.first !== scrolled) element.scrollTop = cursor.first * rowPixels;
    scrolled = cursor.first;
    const cell = cursor.moved && cellAt(cursor.editing ? cursor : cursor.far);
    if (cell) {
      const least = cell.offsetLeft + cell.offsetWidth - element.clientWidth;
      const most = cell.offsetLeft - head.cells[0].offsetWidth;
      element.scrollLeft = Math.min(most, Math.max(least, element.scrollLeft));
    }
    cursor.moved = false;
    drawEditor();
  }

  element.addEventListener("scroll", () => {
    if (Math.abs(element.scrollTop - scrolled * rowPixels) <= 1) return;
    scrolled = Math.round(element.scrollTop / rowPixels);
    cursor.scrollTo(scrolled);
    link.advance();
  });

  /** The cell under the pointer, also past the edges. The headings and row numbers are at −1. */
  function placeOf({ clientX, clientY }: MouseEvent) {
    const top = body.getBoundingClientRect().top;
    const cells = [...head.cells];
    const passed = cells.filter((cell) => cell.getBoundingClientRect().left <= clientX).length;
    const isNumber = clientX < cells[0].getBoundingClientRect().right;
    const line = Math.floor((clientY - top) / head.getBoundingClientRect().height);
    return {
      line,
      row: clamp(cursor.first + line, link.count),
      column: isNumber ? -1 : passed - 2,
    };
  }

  // Mouse events, unlike pointer events, come of a tap but not of a finger that scrolls.
  table.addEventListener("mousedown", (event) => {
    // The notebook would take the focus, and with Shift select its own cells.
    event.preventDefault();
    event.stopPropagation();
    const { line, row, column } = placeOf(event);
    const last = cursor.columns.length - 2;
    const wasActive = cursor.engaged && row === cursor.row && column === cursor.column;
    cursor.focus();
    if (event.button) return;
    link.remarks = [];
    if (line < 0) {
      const from = event.shiftKey ? cursor.column : column;
      return cursor.takeColumns(column < 0 ? 0 : from, column < 0 ? last : column);
    }
    // A finger has no double click, so it opens a cell with a second tap.
    if (wasActive && (event.detail > 1 || isTouch)) return void cursor.open(true);
    cursor.go(row, Math.max(column, 0), event.shiftKey);
    if (column < 0) cursor.go(row, last, true);
    const dragging = new AbortController();
    const options = { signal: AbortSignal.any([signal, dragging.signal]), capture: true };
    const stretch = (moved: MouseEvent) => {
      const to = placeOf(moved);
      const far = column < 0 ? last : Math.max(to.column, 0);
      if (to.row !== cursor.far.row || far !== cursor.far.column) cursor.go(to.row, far, true);
    };
    document.addEventListener("mousemove", stretch, options);
    document.addEventListener("mouseup", () => dragging.abort(), options);
  });
  table.addEventListener("pointerdown", (event) => {
    isTouch = event.pointerType === "touch";
  });
  input.addEventListener("input", drawEditor);
  element.addEventListener("focus", () => cursor.focus());

  const resizes = new ResizeObserver(draw);
  resizes.observe(frame);
  signal.addEventListener("abort", () => resizes.disconnect());
  return { element, draw };
}
