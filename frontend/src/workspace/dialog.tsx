// Open…: a file beside the kernel, an upload or an example, and the picker of a file's columns.
// eivwidgets/widgets/open_dialog/dialog.py holds all its state.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Connection } from "./connection";
import { Button, Labelled, NoticeLine, Notices, Select, useConnection } from "./controls";
import type { Files, Opening, Picker } from "./screen";

// A Jupyter server closes a connection on which a message exceeds 10 MB.
const PIECE_BYTES = 4e6;

/** `going` hears the share that has been sent, and stops the upload by giving false. */
export async function upload(
  connection: Connection,
  file: File,
  going: (share: number) => boolean = () => true,
): Promise<void> {
  const { name, size } = file;
  for (let offset = 0; (!offset || offset < size) && going(offset / size); offset += PIECE_BYTES) {
    const piece = await file
      .slice(offset, offset + PIECE_BYTES)
      .arrayBuffer()
      .catch(() => connection.say(`${name} could not be read. Is it a folder?`, "error"));
    const isTaken = await new Promise((resolve) => {
      if (!piece) return resolve(false);
      const action = { kind: "opening.upload", name, size, offset };
      const settle: Parameters<Connection["act"]>[1] = (outcome) => {
        if (outcome) connection.remarks = [outcome];
        resolve(outcome?.tone !== "error");
      };
      connection.act(action, settle, [piece]);
    });
    if (!isTaken) break;
  }
  going(1);
}

export const dropping = (take: (file: File) => void) => ({
  onDragOver: (event: DragEvent) => event.preventDefault(),
  onDrop(event: DragEvent) {
    event.preventDefault();
    event.stopPropagation();
    const file = event.dataTransfer?.files[0];
    if (file) take(file);
  },
});

export function Dialog({ opening }: { opening: Opening }) {
  const connection = useConnection();
  const { title, files, examples = [], picker, question } = opening;
  const element = useRef<HTMLDivElement>(null);
  const [sent, setSent] = useState(1);
  const cancel = () => connection.act({ kind: "opening.dismiss" });
  const take = (file: File) =>
    upload(connection, file, (share) => {
      setSent(share);
      return element.current !== null;
    });

  useLayoutEffect(() => {
    // Only from within this workspace: one that opens as its cell runs leaves the notebook alone.
    const opener = element.current?.closest(".eiv-workspace")?.querySelector<HTMLElement>(":focus");
    if (opener) element.current?.focus({ preventScroll: true });
    return () => opener?.focus({ preventScroll: true });
  }, []);

  return (
    <div class="eiv-shade">
      <div
        ref={element}
        role="dialog"
        aria-label={title}
        tabIndex={-1}
        onKeyDown={({ key }) => key === "Escape" && cancel()}
        {...dropping(take)}
      >
        <h3>{title}</h3>
        {files && (
          <div class="eiv-sources">
            <Folder files={files} />
            <div>
              <h4>On this computer</h4>
              <FileButton onFile={take}>Upload a file…</FileButton>
              <span class="eiv-quiet"> or drop one here</span>
              {examples.length > 0 && <h4>Examples</h4>}
              {examples.map(({ value, label, hint }) => (
                <Button look="item" title={hint} does={{ kind: "opening.example", name: value }}>
                  {label}
                </Button>
              ))}
            </div>
          </div>
        )}
        {picker && <Columns picker={picker} />}
        {question && <NoticeLine notice={question} />}
        <Notices notices={connection.remarks.filter(({ tone }) => tone === "error")} />
        <div class="eiv-inline">
          {sent < 1 && <progress aria-label="Uploading" value={sent} />}
          <span class="eiv-gap" />
          {!files && <Button does={{ kind: "opening.back" }}>Another file…</Button>}
          <Button does={cancel}>Cancel</Button>
          {picker && (
            <Button look="main" enabled={!picker.obstacle} does={{ kind: "opening.accept" }}>
              Use these data
            </Button>
          )}
        </div>
      </div>
    </div>
  );
}

export function FileButton({ onFile, children }: { onFile(file: File): void; children: string }) {
  const chooser = useRef<HTMLInputElement>(null);
  const chosen = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    if (input.files?.length) onFile(input.files[0]);
    input.value = "";
  };
  return (
    <>
      <Button does={() => chooser.current?.click()}>{children}</Button>
      <input ref={chooser} type="file" hidden onChange={chosen} />
    </>
  );
}

function Folder({ files }: { files: Files }) {
  const connection = useConnection();
  const go = (path: string) => ({ kind: "opening.go", path });
  return (
    <div>
      <h4>On the server</h4>
      <input
        key={files.path}
        class="eiv-field"
        aria-label="Folder or file on the server"
        defaultValue={files.path}
        onKeyDown={(event) =>
          event.key === "Enter" && connection.act(go(event.currentTarget.value))
        }
      />
      <div class="eiv-listed">
        {files.entries.map(({ name, isFolder }) => (
          <Button look="item" does={go(name)} data-folder={isFolder || undefined}>
            {name === ".." ? "↑ Parent folder" : isFolder ? `${name}/` : name}
          </Button>
        ))}
        <p class="eiv-quiet">{files.remark}</p>
      </div>
    </div>
  );
}

function Columns({ picker }: { picker: Picker }) {
  const { columns, roles } = picker;
  const used = (i: number) => Boolean(columns[i]?.role) || undefined;
  return (
    <>
      <p>{picker.question}</p>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <section class="eiv-firstrows" tabIndex={0} aria-label="First rows">
        <table>
          <tr>
            {columns.map(({ index, heading, role, usable }) => (
              <td>
                {usable && (
                  <Select
                    label={`Role of ${heading}`}
                    value={role}
                    choices={roles}
                    sets={(role) => ({ kind: "opening.role", column: index, role })}
                  />
                )}
              </td>
            ))}
          </tr>
          <tr>
            {columns.map(({ heading }, i) => (
              <th data-used={used(i)}>{heading}</th>
            ))}
          </tr>
          {picker.rows.map((row) => (
            <tr>
              {row.map((cell, i) => (
                <td data-used={used(i)}>{cell}</td>
              ))}
            </tr>
          ))}
        </table>
      </section>
      {picker.obstacle && <NoticeLine notice={picker.obstacle} />}
      <div class="eiv-inline">
        {picker.options.map(({ name, label, value, choices }) => (
          <Labelled text={label}>
            <Select
              label={label}
              value={value}
              choices={choices}
              sets={(value) => ({ kind: "opening.option", name, value })}
            />
          </Labelled>
        ))}
      </div>
      <p class="eiv-quiet">{picker.description}</p>
    </>
  );
}
