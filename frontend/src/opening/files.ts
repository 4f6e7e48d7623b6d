// The first page of Open…: the files beside the kernel, an upload, and the examples.

import { button, html } from "../plot/dom";

export type Send = (message: object) => void;

export interface Files {
  path: string;
  entries: { name: string; isFolder: boolean }[];
  remark: string;
}

export interface Example {
  name: string;
  title: string;
  credit: string;
}

export function filesOf(files: Files, examples: Example[], send: Send, upload: (f: File) => void) {
  const go = (path: string) => send({ type: "path", path });
  const label = "Folder or file on the server";
  const path = html("input", "field", { "aria-label": label, value: files.path, name: "path" });
  path.addEventListener("keydown", ({ key }) => key === "Enter" && go(path.value));
  const entries = files.entries.map(({ name, isFolder }) =>
    button(name === ".." ? "↑ Parent folder" : isFolder ? `${name}/` : name, () => go(name), {
      "data-folder": isFolder,
    }),
  );
  const chooser = html("input", "", { type: "file", hidden: true });
  chooser.addEventListener("change", () => {
    if (chooser.files?.length) upload(chooser.files[0]);
    chooser.value = "";
  });
  const section = (title: string, ...inside: (Node | string)[]) =>
    html("div", "", { role: "group", "aria-label": title }, html("p", "", {}, title), ...inside);
  const listed = html("div", "listed", {}, ...entries, html("p", "", {}, files.remark));
  const offered = examples.map(({ name, title, credit }) =>
    button(title, () => send({ type: "example", name }), { title: credit }),
  );
  const choose = button("Upload a file…", () => chooser.click());
  const others = [
    section("On this computer", choose, " or drop one here", chooser),
    section("Examples", html("div", "listed", {}, ...offered)),
  ];
  const server = section("On the server", path, listed);
  return html("div", "sources", {}, server, html("div", "", {}, ...others));
}
