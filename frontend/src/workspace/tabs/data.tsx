// The Data tab: the three ways in, and then the table with its series.

import { useId, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { colourOf } from "../../plot";
import { Button, Field, Icon, Labelled, NoticeLine, useConnection } from "../controls";
import { dropping, upload } from "../dialog";
import { Item, Menu } from "../menu";
import type { Choice, Notice, Offer } from "../screen";
import { Cursor } from "../table/cursor";
import { Grid } from "../table/grid";
import { offerItem } from "../table/heading";
import { deleteRows, insertRows } from "../table/keys";
import { REASON, rowsBelow, type Sheet } from "../table/sheet";

interface Content {
  sheet: Sheet;
  /** Whether there is nothing yet, not even a heading. */
  isBlank: boolean;
  examples: Choice[];
  example: Notice | null;
  question: Notice | null;
  newColumns: Offer[];
  tools: Offer[];
  series: string[];
  active: number;
  newSeries: Offer[];
  notes: { title: string; lines: string[] }[];
}

const HOW_TO_BEGIN =
  "Type a number, then Tab or Enter. Name the columns in their headings. For repeated readings, add columns with +.";

// So that typing can begin before the kernel is up.
const BLANK: Content = {
  sheet: {
    ...{ count: 0, page: 50, epoch: 0, rows: {}, unfinished: {}, bad: null },
    columns: ["x", "y"].map((name, i) => ({ key: `value:${i}`, name, unit: "", width: 12 })),
  },
  ...{ isBlank: true, examples: [], example: null, question: null, series: [], active: 0 },
  ...{ newColumns: [], tools: [], newSeries: [], notes: [] },
};

export function Data({ content }: { content?: Content }) {
  const { link, screen } = useConnection();
  const [isTyping, setTyping] = useState(false);
  if (!content && (screen.id || link.sketch)) return <p class="eiv-pane eiv-quiet">Starting…</p>;
  const shown = content ?? BLANK;
  if (shown.isBlank && !isTyping)
    return <Start examples={shown.examples} onType={() => setTyping(true)} />;
  return <Table content={shown} focused={isTyping} onBlank={() => setTyping(true)} />;
}

function Start({ examples, onType }: { examples: Choice[]; onType(): void }) {
  const connection = useConnection();
  const element = useRef<HTMLDivElement>(null);
  /** With no table yet, a paste anywhere in the workspace but a field is meant for it. */
  function paste(event: ClipboardEvent): void {
    const focused = element.current?.closest(".eiv-workspace:focus-within");
    if (!focused || focused.querySelector(":focus:read-write")) return;
    const text = event.clipboardData?.getData("text/plain") ?? "";
    event.preventDefault();
    event.stopPropagation();
    connection.act({ kind: "data.paste", row: 0, key: "value:0", text, epoch: null });
    onType();
  }
  useLayoutEffect(() => {
    addEventListener("paste", paste, { capture: true });
    return () => removeEventListener("paste", paste, { capture: true });
  });
  return (
    <div
      ref={element}
      class="eiv-start"
      tabIndex={-1}
      {...dropping((file) => upload(connection, file))}
    >
      <Button data-start="type" does={onType}>
        <b>Type or paste</b>
        <small>your own numbers, or cells from a spreadsheet</small>
      </Button>
      <Button data-start="open" does={{ kind: "opening.browse" }}>
        <b>Open a file</b>
        <small>CSV, text or a workbook</small>
      </Button>
      <Button data-start="example" does={{ kind: "opening.example" }}>
        <b>Try an example</b>
        <small>{examples[0]?.label}</small>
      </Button>
      <Menu label="Other examples" look="link">
        {examples.slice(1).map(({ value, label }) => (
          <Item does={{ kind: "opening.example", name: value }}>{label}</Item>
        ))}
      </Menu>
    </div>
  );
}

/** The one thing most worth saying under the table, and whether it is a fault. */
function remarkOf(cursor: Cursor): [string, boolean] {
  const { sheet, row, count } = cursor;
  const fault = cursor.cell(row, cursor.key)?.[2] ?? sheet.bad?.message;
  if (fault) return [fault, true];
  if (!count) return [HOW_TO_BEGIN, false];
  return [(!cursor.edits.length && sheet.unfinished[row]) || "", false];
}

function Table(props: { content: Content; focused: boolean; onBlank(): void }) {
  const { content, focused } = props;
  const connection = useConnection();
  const { sheet } = content;
  const cursor = useMemo(() => new Cursor(connection, sheet), []);
  const [hint, setHint] = useState("");
  const said = useId();
  cursor.follow(sheet);
  useLayoutEffect(() => {
    if (!focused) return;
    cursor.focus();
    cursor.engaged = true;
  }, [focused]);

  const selected = rowsBelow(cursor.selection, cursor.count);
  const isOut = selected > 0 && Boolean(cursor.cell(cursor.selection[0][0], REASON)?.[0]);
  const [remark, isFault] = hint ? [hint, false] : remarkOf(cursor);
  const back = (act: (cursor: Cursor) => void) => () => {
    cursor.focus();
    act(cursor);
  };
  const leave = () =>
    cursor.edit({ kind: isOut ? "data.put_back" : "data.leave_out", runs: cursor.selection });
  const { bad } = sheet;
  return (
    <div class="eiv-data">
      {content.example && (
        <NoticeLine notice={content.example} onMended={props.onBlank} data-example />
      )}
      <Grid cursor={cursor} said={said} onHint={setHint}>
        <Menu label="Add a column" aria-label="Add a column" face={<Icon name="plus" />}>
          <h4>Add a column</h4>
          {content.newColumns.map(offerItem)}
        </Menu>
      </Grid>
      {content.question && <NoticeLine notice={content.question} />}
      <div class="eiv-said" data-failed={isFault || undefined}>
        <span id={said} role="status">
          {remark}
        </span>
        {bad && remark === bad.message && (
          <Button does={back(() => cursor.go(bad.row, bad.column))}>Go to it</Button>
        )}
      </div>
      <div class="eiv-inline eiv-tablefoot">
        <Series content={content} cursor={cursor} />
        <span class="eiv-gap" />
        <Menu label="Rows" look="plain">
          <Item does={back(insertRows)} hint="Ctrl+Enter">
            Insert a row
          </Item>
          {selected > 0 && (
            <>
              <Item does={back(deleteRows)} hint="Ctrl+Delete">
                {selected > 1 ? `Delete ${selected} rows` : "Delete the row"}
              </Item>
              <Item does={back(leave)}>{isOut ? "Put back" : "Leave out"}</Item>
            </>
          )}
          {content.tools.map(offerItem)}
        </Menu>
        {content.notes.length > 0 && (
          <Menu label="Record" look="plain">
            <div class="eiv-form eiv-prose">
              {content.notes.map(({ title, lines }) => (
                <>
                  <h4>{title}</h4>
                  {lines.map((line) => (
                    <p>{line}</p>
                  ))}
                </>
              ))}
            </div>
          </Menu>
        )}
      </div>
    </div>
  );
}

function Series({ content, cursor }: { content: Content; cursor: Cursor }) {
  const { series, active, newSeries } = content;
  const { connection } = cursor;
  const { store } = connection;
  const [blank, ...others] = newSeries;
  function begin(): void {
    cursor.focus();
    cursor.go(0, 0);
    store.select([]);
    connection.act(blank.action);
  }
  const marked = (index: number) => ({ "--eiv-chip": colourOf(store.scene, index) });
  const chip = (name: string, index: number) =>
    index === active ? (
      <Menu key={index} label={name} aria-current="true" style={marked(index)}>
        {(close) => (
          <>
            <div class="eiv-form">
              <Labelled text="Name">
                <Field
                  label="Name of the series"
                  value={name}
                  sets={(name) => ({ kind: "data.rename_series", index, name })}
                  onTaken={close}
                  explains
                  focused
                />
              </Labelled>
            </div>
            <Item does={{ kind: "data.remove_series", index }}>Remove this series</Item>
          </>
        )}
      </Menu>
    ) : (
      <Button key={index} look="plain" does={() => store.activate(index)} style={marked(index)}>
        {name}
      </Button>
    );
  return (
    <>
      {series.length > 1 && <div class="eiv-chips">{series.map(chip)}</div>}
      <Menu label="Add a series" face="+ series" look="plain">
        {blank && <Item does={begin}>{blank.label}</Item>}
        {others.map(offerItem)}
      </Menu>
    </>
  );
}
