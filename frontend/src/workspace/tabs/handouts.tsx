// The Handouts tab, on which a teacher makes a sheet and a key for each student.

import {
  Button,
  Check,
  Field,
  Fold,
  Labelled,
  NoticeLine,
  Select,
  useConnection,
} from "../controls";
import { FileButton } from "../dialog";
import { FORMATS } from "../header";
import type { Choice, Notice } from "../screen";

interface Content {
  form: Record<string, string>;
  /** The number of students on a roster that was uploaded. */
  uploaded: number;
  ticks: Record<string, boolean>;
  held: { name: string; accepted: string; wanted: boolean }[];
  hasSlope: boolean;
  languages: Choice[];
  status: Notice | null;
  previewed: string;
  preview: { page?: string; failure?: Notice } | null;
}

const SHRUNK = "<style>body { zoom: 0.6 }</style></head>";

export function Handouts({ content }: { content?: Content }) {
  const connection = useConnection();
  if (!content) return null;
  const { form, status, previewed, preview, uploaded } = content;
  const sets = (name: string) => (text: string) => ({ kind: "handouts.field", name, text });
  const field = (name: string, label: string, placeholder: string, lines?: number) => (
    <Labelled text={label}>
      <Field {...{ label, placeholder, lines }} value={form[name]} sets={sets(name)} />
    </Labelled>
  );
  const select = (name: string, label: string, choices: Choice[]) => (
    <Labelled text={label}>
      <Select {...{ label, choices }} value={form[name]} sets={sets(name)} />
    </Labelled>
  );
  const tick = (name: string, text: string) => (
    <Check
      checked={content.ticks[name]}
      sets={(value) => ({ kind: "handouts.option", name, value })}
    >
      {text}
    </Check>
  );
  const show = (page: string) => (
    <Button does={{ kind: "handouts.preview", page: page === previewed ? "" : page }}>
      {page === previewed ? `Hide the ${page}` : `Preview a ${page}`}
    </Button>
  );
  const take = async (file: File) =>
    connection.act({ kind: "handouts.roster", name: file.name }, undefined, [
      await file.arrayBuffer(),
    ]);
  const names = form.roster
    ? `The students are those of ${form.roster}.`
    : uploaded
      ? `The students are the ${uploaded} of the uploaded roster.`
      : "Paste their names, one to a line. Each gets simulated data of their own. With no names, one sheet has the measured data.";
  return (
    <div class="eiv-pane">
      {field("names", "Students", names, 3)}
      <div class="eiv-inline">
        {field("title", "Title", "The experiment")}
        {select("language", "Language", content.languages)}
        {select("format", "Sheets as", FORMATS)}
      </div>
      {field("introduction", "Introduction", "Your own words, in Markdown with $mathematics$", 2)}
      <div class="eiv-inline">
        {tick("readings", "Give the raw readings")}
        {tick("combined", "Also one PDF of all, to print")}
        {content.held.map(({ name, accepted, wanted }) => (
          <Check checked={wanted} sets={(wanted) => ({ kind: "handouts.hold", name, wanted })}>
            {`Hold ${name} near ${accepted || "its measured value"}`}
          </Check>
        ))}
      </div>
      <div class="eiv-inline">
        {show("sheet")}
        {show("key")}
        <Button does={{ kind: "handouts.make" }}>Make the handouts</Button>
      </div>
      <div role="status">{status && <NoticeLine notice={status} />}</div>
      {preview?.failure && <NoticeLine notice={preview.failure} />}
      {preview?.page && (
        <iframe
          class="eiv-preview"
          title={`Preview of the ${previewed}`}
          sandbox=""
          srcdoc={preview.page.replace("</head>", SHRUNK)}
        />
      )}
      <div>
        <Fold title="Your own tasks">
          {field("tasks", "Tasks", "In Markdown. Empty for the usual tasks.", 4)}
        </Fold>
        <Fold title="Vary the data">
          <div class="eiv-inline">
            {content.hasSlope && field("slope_from", "True slope from", "automatic")}
            {content.hasSlope && field("slope_to", "True slope to", "automatic")}
            {field("seed", "Seed", "automatic")}
            {field("outlier", "Outlier, in u", "none")}
            {field("offset", "Offset in y", "none")}
          </div>
        </Fold>
        <Fold title="A roster with ids, and the folder">
          <div class="eiv-inline" style={{ alignItems: "end" }}>
            {field("roster", "Roster", "class.csv")}
            <FileButton onFile={take}>Upload</FileButton>
            {uploaded > 0 && <Button does={sets("roster")("")}>Drop it</Button>}
            {field("folder", "Folder", "handouts")}
          </div>
        </Fold>
      </div>
    </div>
  );
}
