// The name of the work and whether it is saved, undo, and the ways in and out.

import { useState } from "preact/hooks";
import { Button, Icon, Labelled, NoticeLine, useConnection } from "./controls";
import { copy } from "./copy";
import { Item, Menu } from "./menu";
import type { Notice } from "./screen";

export const FORMATS = [
  { value: "pdf", label: "PDF" },
  { value: "docx", label: "Word" },
  { value: "html", label: "HTML" },
  { value: "ipynb", label: "Notebook" },
];

export function Header() {
  const connection = useConnection();
  const { screen, store, late, link } = connection;
  const { saving } = screen;
  const isEditing = connection.unanswered.some(({ kind }) => kind.startsWith("data."));
  // "Saved" is the kernel's last word, and not true of edits that it has yet to hear.
  const isSaved = saving?.state === "saved" && !late;
  const save: Take = (name, settle) => connection.act({ kind: "saving.save_as", name }, settle);
  const rename: Take = (name, settle) =>
    link.rename?.(name).then(
      () => settle(),
      ({ message }) => settle({ code: "not_renamed", tone: "error", line: message }),
    );
  return (
    <div class="eiv-header">
      <strong>{saving?.title}</strong>
      {saving && (
        <span data-saving={late ? "late" : saving.state} title={saving.words}>
          {isSaved && <Icon name="tick" />}
          {late ? "Not saved yet" : saving.words}
        </span>
      )}
      {saving && ["saved", "waiting"].includes(saving.state) && link.rename && (
        <Menu label="Rename" face="Rename…" look="link">
          {(close) => <NameForm verb="Rename" first={saving.title} take={rename} onDone={close} />}
        </Menu>
      )}
      {saving && ["off", "conflict", "failed"].includes(saving.state) && (
        <Menu label="Save" face="Save…" look="link">
          {(close) => <NameForm verb="Save" first={saving.freeName} take={save} onDone={close} />}
        </Menu>
      )}
      <Button
        look="plain"
        aria-label="Undo"
        title="Undo (Ctrl+Z)"
        enabled={store.scene.canUndo || isEditing}
        does={() => connection.travel("undo")}
      >
        <Icon name="undo" />
      </Button>
      <Button
        look="plain"
        aria-label="Redo"
        title="Redo (Ctrl+Shift+Z)"
        enabled={store.scene.canRedo}
        does={() => connection.travel("redo")}
      >
        <Icon name="redo" />
      </Button>
      <span class="eiv-gap" />
      <Button look="plain" does={{ kind: "opening.browse" }}>
        Open…
      </Button>
      <Menu label="Export" look="main">
        <h4>Report</h4>
        {FORMATS.map(({ value, label }) => (
          <Item does={{ kind: "report.download", format: value }}>{label}</Item>
        ))}
        <h4>For your own document</h4>
        <Item does={() => copy(connection, "figure")}>Copy the figure</Item>
        <Item does={() => copy(connection, "result")}>Copy the result</Item>
        <Item does={() => copy(connection, "data")}>Copy the table</Item>
        {link.openInNotebook && (
          <>
            <hr />
            <Item does={() => link.openInNotebook?.()}>Open in a notebook</Item>
          </>
        )}
      </Menu>
    </div>
  );
}

type Take = (name: string, settle: (refusal?: Notice) => void) => unknown;

function NameForm(props: { verb: string; first: string; take: Take; onDone(): void }) {
  const [name, setName] = useState(props.first);
  const [refusal, setRefusal] = useState<Notice>();
  const save = () => props.take(name, (no) => (no ? setRefusal(no) : props.onDone()));
  return (
    <div class="eiv-form">
      <Labelled text="Keep this work in">
        <input
          class="eiv-field"
          value={name}
          data-focused
          onFocus={(event) => event.currentTarget.select()}
          onInput={(event) => setName(event.currentTarget.value)}
          onKeyDown={({ key }) => key === "Enter" && save()}
        />
      </Labelled>
      {refusal && <NoticeLine notice={refusal} />}
      <Button look="main" does={save}>
        {props.verb}
      </Button>
    </div>
  );
}
