// The cells. As many rows as fit stand still while a tall blank scrolls behind them, and are filled
// with whichever rows the scroll bar asks for.

import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { clipboardOf } from "./clipboard";
import { type Cursor, clamp } from "./cursor";
import { Heading } from "./heading";
import { keysOf } from "./keys";
import { holds, numbersWidth, REASON, tableWidth } from "./sheet";
import "./table.css";

const ROW_PX = 26;
// Browsers cut off anything much taller.
const TALLEST_PX = 8e6;

interface GridProps {
  cursor: Cursor;
  /** The id of the line under the table. */
  said: string;
  onHint(hint: string): void;
  /** What stands after the last heading. */
  children: ComponentChildren;
}

export function Grid({ cursor, said, onHint, children }: GridProps) {
  const { connection, columns, count, editing } = cursor;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const table = useRef<HTMLTableElement>(null);
  const scrolled = useRef(0);
  const isTouch = useRef(false);
  const handlers = useMemo(() => ({ ...keysOf(cursor), ...clipboardOf(cursor) }), []);
  const hidden = Math.max(0, count + 1 - cursor.visible);
  const rowPixels = Math.min(ROW_PX, TALLEST_PX / hidden);

  const cellAt = ({ row, column }: { row: number; column: number }) =>
    table.current?.tBodies[0].rows[row - cursor.first]?.cells[column + 1];

  useLayoutEffect(() => {
    const element = scroller.current as HTMLElement;
    const resizes = new ResizeObserver(() => {
      const room = element.clientHeight - (table.current?.tHead?.offsetHeight ?? 0);
      cursor.visible = Math.max(2, Math.floor(room / ROW_PX));
      connection.tell();
    });
    resizes.observe(element);
    return () => resizes.disconnect();
  }, []);

  useLayoutEffect(() => {
    const element = scroller.current as HTMLElement;
    if (cursor.first !== scrolled.current) element.scrollTop = cursor.first * rowPixels;
    scrolled.current = cursor.first;
    const moved = cursor.moved && cellAt(editing ? cursor : cursor.far);
    if (moved) {
      const least = moved.offsetLeft + moved.offsetWidth + 34 - element.clientWidth;
      const most = moved.offsetLeft - (cellAt({ ...cursor.far, column: -1 })?.offsetWidth ?? 0);
      element.scrollLeft = Math.min(most, Math.max(least, element.scrollLeft));
    }
    cursor.moved = false;
    if (cursor.hasFocus) placeEditor(cursor, cellAt(cursor));
    askForRows(cursor);
  });

  function scroll({ currentTarget }: { currentTarget: HTMLElement }): void {
    if (Math.abs(currentTarget.scrollTop - scrolled.current * rowPixels) <= 1) return;
    cursor.first = scrolled.current = Math.round(currentTarget.scrollTop / rowPixels);
    connection.tell();
  }

  /** The cell under the pointer, also past the edges. The row numbers are at −1. */
  function placeOf({ clientX, clientY }: MouseEvent) {
    const [top] = (table.current as HTMLTableElement).tBodies[0].rows;
    const boxes = [...top.cells].map((cell) => cell.getBoundingClientRect());
    const passed = boxes.filter(({ left }) => left <= clientX).length;
    const line = Math.floor((clientY - boxes[0].top) / boxes[0].height);
    const column = clientX < boxes[0].right ? -1 : Math.min(passed - 2, columns.length - 1);
    return { row: clamp(cursor.first + line, cursor.count), column };
  }

  // Mouse events, unlike pointer events, come of a tap but not of a finger that scrolls.
  function press(event: MouseEvent): void {
    // The notebook would take the focus, and with Shift select its own cells.
    event.preventDefault();
    event.stopPropagation();
    const { row, column } = placeOf(event);
    const wasActive = cursor.engaged && row === cursor.row && column === cursor.column;
    cursor.focus();
    if (event.button) return;
    // A finger has no double click, so it opens a cell with a second tap.
    if (wasActive && (event.detail > 1 || isTouch.current)) return void cursor.open(true);
    cursor.go(row, Math.max(column, 0), event.shiftKey);
    if (column < 0) cursor.go(row, cursor.lastColumn, true);
    const dragging = new AbortController();
    const options = { signal: dragging.signal, capture: true };
    const stretch = (moved: MouseEvent) => {
      if (!table.current) return;
      const to = placeOf(moved);
      const far = column < 0 ? cursor.lastColumn : Math.max(to.column, 0);
      if (to.row !== cursor.far.row || far !== cursor.far.column) cursor.go(to.row, far, true);
    };
    document.addEventListener("mousemove", stretch, options);
    document.addEventListener("mouseup", () => dragging.abort(), options);
  }

  // The last is cut off, which shows that the table goes on.
  const rows = Array.from({ length: cursor.visible + 1 }, (_, i) => cursor.first + i);
  const isSeen = rows.includes(cursor.row);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only scrolls, and passes the focus on
    <div
      ref={scroller}
      class="eiv-cells"
      tabIndex={-1}
      aria-busy={cursor.isStale}
      onScroll={scroll}
      onFocus={({ target, currentTarget }) => target === currentTarget && cursor.focus()}
    >
      <div class="eiv-frame">
        <table
          ref={table}
          id={id}
          style={{ minWidth: tableWidth(cursor.sheet) }}
          // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: it is a spreadsheet
          role="grid"
          aria-label="Measured data"
          aria-rowcount={count + 2}
          aria-multiselectable="true"
        >
          <thead>
            <tr aria-rowindex={1}>
              <td style={{ width: numbersWidth(count) }} />
              {columns.map((column, place) => (
                <Heading key={column.key} {...{ cursor, column, place, onHint }} />
              ))}
              <td class="eiv-after">{children}</td>
            </tr>
          </thead>
          <tbody
            onMouseDown={press}
            onPointerDown={({ pointerType }) => {
              isTouch.current = pointerType === "touch";
            }}
          >
            {rows.map((row) => (
              <Row cursor={cursor} row={row} id={id} />
            ))}
          </tbody>
        </table>
        <input
          ref={(input) => {
            if (input) cursor.input = input;
          }}
          class="eiv-editor"
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          data-jp-suppress-context-menu
          aria-label={`${columns[cursor.column].name}, row ${cursor.row + 1}`}
          aria-controls={id}
          aria-describedby={said}
          aria-activedescendant={
            isSeen && !editing ? `${id}-${cursor.row}-${cursor.column}` : undefined
          }
          data-open={(editing && isSeen) || undefined}
          data-text={cursor.key === REASON || undefined}
          {...handlers}
        />
      </div>
      <div style={{ height: `${hidden * rowPixels}px` }} />
    </div>
  );
}

function Row({ cursor, row, id }: { cursor: Cursor; row: number; id: string }) {
  const { columns, count, run, span, sheet } = cursor;
  return (
    <tr
      aria-rowindex={row + 2}
      aria-selected={row < count && holds(cursor.selection, row)}
      aria-hidden={row > count || undefined}
      data-row={row}
      data-out={Boolean(cursor.cell(row, REASON)?.[0]) || undefined}
      data-unfinished={(!cursor.edits.length && row in sheet.unfinished) || undefined}
    >
      <th scope="row">{row <= count && row + 1}</th>
      {columns.map(({ key, locked }, i) => {
        const [shown, exact, fault] = cursor.cell(row, key) ?? ["…", ""];
        return (
          // biome-ignore lint/a11y/useAriaPropsSupportedByRole: in a grid, it is a gridcell
          <td
            id={`${id}-${row}-${i}`}
            data-cell={`${row},${i}`}
            title={fault ?? (exact === shown ? undefined : exact)}
            aria-invalid={fault ? "true" : undefined}
            aria-readonly={locked ? "true" : undefined}
            data-text={key === REASON || undefined}
            data-range={(holds([run], row) && holds([span], i)) || undefined}
            data-active={(row === cursor.row && i === cursor.column) || undefined}
          >
            {shown}
          </td>
        );
      })}
      <td class="eiv-after" />
    </tr>
  );
}

function placeEditor(cursor: Cursor, cell?: HTMLElement): void {
  const { input, editing } = cursor;
  if (cell) {
    const { offsetLeft: left, offsetTop: top, offsetWidth: width } = cell;
    const room = `max(${width}px,${editing ? Math.min(input.value.length + 2, 30) : 0}ch)`;
    input.style.cssText = `left:${left}px;top:${top}px;width:${room}`;
  }
  if (editing) return;
  // With the cell's text selected, typing replaces it and every browser offers to copy.
  input.value = cursor.cell(cursor.row, cursor.key)?.[1] ?? "";
  input.setSelectionRange(0, input.value.length);
}

/** Python sends only the pages of rows that are near the screen. */
function askForRows({ connection, sheet, first, visible }: Cursor): void {
  const near = [first - 20, first, first + visible, first + visible + 20];
  const wanted = near.map((row) => clamp(row, sheet.count - 1));
  const lacks = sheet.count > 0 && wanted.some((row) => !sheet.rows[row]);
  if (!lacks || connection.unanswered.length) return;
  const pages = wanted.map((row) => Math.floor(row / sheet.page));
  connection.act({ kind: "data.pages", pages, quiet: true });
}
