// The Report tab: the author's words, and the ways out.

import { useLayoutEffect, useState } from "preact/hooks";
import {
  Button,
  Check,
  Field,
  Fold,
  Labelled,
  NoticeLine,
  Options,
  Select,
  useConnection,
} from "../controls";
import { copy } from "../copy";
import { FORMATS } from "../header";
import { Item, Menu } from "../menu";
import type { Choice, Notice } from "../screen";

interface Content
  extends Record<"title" | "author" | "discussion" | "length" | "language", string> {
  languages: Choice[];
  sections: { name: string; title: string; wanted: boolean }[];
  /** Null until they are asked for, as finding them takes all that writes a report. */
  tables: string[] | null;
  fileName: string;
  question: Notice | null;
  preview: { page?: string; failure?: Notice } | null;
}

const LENGTHS = [
  { value: "short", label: "Short" },
  { value: "appendix", label: "Short, with an appendix" },
  { value: "full", label: "Full" },
];
const FIGURES = ["PNG", "SVG", "PDF"].map((name) => ({
  value: `figure.${name.toLowerCase()}`,
  label: `Figure, ${name}`,
}));
const SHRUNK = "<style>body { zoom: 0.6 }</style></head>";

function Tables({ names }: { names: string[] | null }) {
  const connection = useConnection();
  useLayoutEffect(() => void (names || connection.act({ kind: "report.tables" })), []);
  if (!names?.length) return <h4>{names ? "There is no fit, and so no table." : "Looking…"}</h4>;
  return (
    <>
      {names.map((table) => (
        <Item does={() => copy(connection, table)}>{table}</Item>
      ))}
    </>
  );
}

export function Report({ content }: { content?: Content }) {
  const connection = useConnection();
  const [name, setName] = useState("");
  const [format, setFormat] = useState("pdf");
  if (!content) return <p class="eiv-pane eiv-quiet">Starting…</p>;
  const { preview, question } = content;
  const sets = (field: string) => (text: string) => ({ kind: "report.text", field, text });
  return (
    <div class="eiv-pane">
      <div class="eiv-inline">
        <Labelled text="Title">
          <Field label="Title" value={content.title} sets={sets("title")} />
        </Labelled>
        <Labelled text="Author">
          <Field label="Author" value={content.author} sets={sets("author")} />
        </Labelled>
      </div>
      <Labelled text="Discussion">
        <Field
          label="Discussion"
          lines={5}
          value={content.discussion}
          placeholder="Your own words, in Markdown with $mathematics$"
          sets={sets("discussion")}
        />
      </Labelled>
      <div class="eiv-inline">
        <Labelled text="Length">
          <Select
            label="Length"
            value={content.length}
            choices={LENGTHS}
            sets={(length) => ({ kind: "report.length", length })}
          />
        </Labelled>
        <Labelled text="Language">
          <Select
            label="Language"
            value={content.language}
            choices={content.languages}
            sets={sets("language")}
          />
        </Labelled>
      </div>
      <section>
        <h4>Download</h4>
        <div class="eiv-inline">
          {FORMATS.map(({ value, label }) => (
            <Button does={{ kind: "report.download", format: value, name }}>{label}</Button>
          ))}
        </div>
        <h4>Copy, to paste into your own document</h4>
        <div class="eiv-inline">
          <Button does={() => copy(connection, "figure")}>Figure</Button>
          <Button does={() => copy(connection, "result")}>Result</Button>
          <Menu label="Table">
            <Tables names={content.tables} />
          </Menu>
        </div>
      </section>
      <div>
        <Fold title="Sections">
          <div class="eiv-inline">
            {content.sections.map(({ name, title, wanted }) => (
              <Check checked={wanted} sets={(wanted) => ({ kind: "report.section", name, wanted })}>
                {title}
              </Check>
            ))}
          </div>
        </Fold>
        <Fold title="Save on the server, or the figure alone">
          <div class="eiv-inline">
            <Labelled text="File name">
              <input
                class="eiv-field"
                value={name}
                placeholder={content.fileName}
                onInput={(event) => setName(event.currentTarget.value)}
              />
            </Labelled>
            <Labelled text="Format">
              <Options
                label="Format"
                value={format}
                choices={[...FORMATS, ...FIGURES]}
                onChoice={setFormat}
              />
            </Labelled>
          </div>
          <div class="eiv-inline">
            <Button does={{ kind: "report.save", format, name }}>Save</Button>
            <Button does={{ kind: "report.download", format, name }}>Download</Button>
          </div>
          {question && <NoticeLine notice={question} />}
        </Fold>
        <Check checked={Boolean(preview)} sets={(wanted) => ({ kind: "report.preview", wanted })}>
          Preview
        </Check>
      </div>
      {preview?.failure && <NoticeLine notice={preview.failure} />}
      {preview?.page && (
        <iframe
          class="eiv-preview"
          title="Preview of the report"
          sandbox=""
          srcdoc={preview.page.replace("</head>", SHRUNK)}
        />
      )}
    </div>
  );
}
