// The Handouts tab, on which a teacher makes a sheet and a key for each student.

import { Button, Field, Labelled, NoticeLine, Select, useConnection } from "../controls";
import { FileButton } from "../dialog";
import { FORMATS } from "../header";
import type { Notice } from "../screen";

interface Content {
  form: Record<string, string>;
  status: Notice | null;
}

export function Handouts({ content }: { content?: Content }) {
  const connection = useConnection();
  if (!content) return null;
  const { form, status } = content;
  const sets = (name: string) => (text: string) => ({ kind: "handouts.field", name, text });
  const field = (name: string, label: string, placeholder: string, lines?: number) => (
    <Labelled text={label}>
      <Field {...{ label, placeholder, lines }} value={form[name]} sets={sets(name)} />
    </Labelled>
  );
  const take = async (file: File) =>
    connection.act({ kind: "handouts.roster", name: file.name }, undefined, [
      await file.arrayBuffer(),
    ]);
  return (
    <div class="eiv-pane">
      <p>
        Each student on the roster gets a sheet with simulated data of their own, and you get a key
        to each. With no roster, there is one sheet for all, of the measured data.
      </p>
      <div class="eiv-inline" style={{ alignItems: "end" }}>
        {field("roster", "Roster", "class.csv")}
        <FileButton onFile={take}>Upload</FileButton>
      </div>
      <div class="eiv-inline">
        {field("slope_from", "True slope from", "automatic")}
        {field("slope_to", "True slope to", "automatic")}
        {field("seed", "Seed", "automatic")}
        {field("outlier", "Outlier, in u", "none")}
        {field("offset", "Offset in y", "none")}
      </div>
      {field("tasks", "Tasks", "In Markdown. Empty for the usual tasks.", 2)}
      <div class="eiv-inline">
        {field("folder", "Folder", "handouts")}
        <Labelled text="Sheets as">
          <Select label="Sheets as" value={form.format} choices={FORMATS} sets={sets("format")} />
        </Labelled>
      </div>
      <div>
        <Button does={{ kind: "handouts.make" }}>Make the handouts</Button>
      </div>
      <div role="status">{status && <NoticeLine notice={status} />}</div>
    </div>
  );
}
