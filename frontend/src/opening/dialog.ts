// The frame of Open…: its title and buttons, the keyboard's focus, and uploads.

import type { AnyModel } from "@anywidget/types";
import { button, changeDetector, enable, html, set, show, write } from "../plot/dom";
import { type Example, type Files, filesOf } from "./files";
import { type Picker, pickerOf } from "./picker";

export interface Traits {
  /** With no title, the dialog is shut. */
  view: {
    title?: string;
    problem?: string;
    warning?: string;
    files?: Files;
    examples: Example[];
    picker?: Picker;
  };
}

// A Jupyter server closes a connection on which a message exceeds 10 MB.
const PIECE_BYTES = 4e6;

export function dialogOf(model: AnyModel<Traits>) {
  const title = html("strong");
  const page = html("div", "page");
  const alert = html("div", "alert", { role: "alert" });
  const status = html("p", "", { role: "status" });
  const accept = button("", () => send({ type: model.get("view").warning ? "discard" : "accept" }));
  const other = button("Another file…", () => send({ type: "browse" }));
  const cancel = button("Cancel", () => send({ type: "cancel" }));
  const buttons = html("div", "controls", {}, status, other, cancel, accept);
  const attributes = { role: "dialog", tabindex: -1, "data-lm-suppress-shortcuts": true };
  const element = html("div", "opening", attributes, title, page, alert, buttons);
  const [titleChanged, pageChanged] = [changeDetector(), changeDetector()];
  let opener: Element | null = null;
  let nextPiece: (() => void) | undefined;
  set(accept, { "data-main": true });

  function send(message: object, buffers?: ArrayBuffer[]): void {
    nextPiece = undefined;
    write(status, "Waiting for the kernel…");
    model.send(message, undefined, buffers);
  }

  async function upload(file: File, offset = 0): Promise<void> {
    const { name, size } = file;
    const end = offset + PIECE_BYTES;
    try {
      send({ type: "upload", name, size, offset }, [await file.slice(offset, end).arrayBuffer()]);
      if (end >= size) return;
      write(status, `Uploading: ${Math.round((100 * offset) / size)} %`);
      nextPiece = () => upload(file, end);
    } catch {
      write(status, `${name} could not be sent. Check that it is a file, and the kernel running.`);
    }
  }

  function draw(): void {
    const { title: words = "", problem = "", warning, files, examples, picker } = model.get("view");
    const focused = document.activeElement;
    const hadFocus = element.contains(focused);
    if (nextPiece && words && !problem) return void nextPiece();
    nextPiece = undefined;
    write(title, words);
    write(status, files ? "Other data replace the table. Undo brings it back." : "");
    write(alert, problem);
    write(accept, warning ? "Open it anyway" : "Use these data");
    set(element, { "aria-label": words });
    show(alert, !!problem);
    show(other, !files);
    show(accept, !files);
    enable(accept, !picker?.obstacle);
    if (pageChanged(JSON.stringify([warning, files, picker]))) {
      const scrolled = page.querySelector(".eiv-preview")?.scrollLeft ?? 0;
      if (files) page.replaceChildren(filesOf(files, examples, send, upload));
      else page.replaceChildren(...(picker ? pickerOf(picker, send) : [warning ?? ""]));
      page.querySelector(".eiv-preview")?.scrollTo(scrolled, 0);
      const label = focused?.getAttribute("aria-label");
      const controls = [...page.querySelectorAll<HTMLElement>("select, input")];
      const same = controls.find((control) => label && control.ariaLabel === label);
      if (hadFocus && words) (same ?? element).focus({ preventScroll: true });
    }
    if (!titleChanged(words)) return;
    if (!words) (opener as HTMLElement | null)?.focus({ preventScroll: true });
    else if (!hadFocus) takeFocus(focused);
  }

  /** Only from within this explorer: one that opens as its cell runs leaves the notebook alone. */
  function takeFocus(from: Element | null, tries = 30): void {
    if (!element.offsetParent) {
      if (tries) requestAnimationFrame(() => takeFocus(from, tries - 1));
    } else if (element.closest(".eiv")?.contains(from)) {
      opener = from;
      element.focus({ preventScroll: true });
      element.scrollIntoView({ block: "nearest" });
    }
  }

  element.addEventListener("keydown", ({ key }) => key === "Escape" && cancel.click());
  element.addEventListener("dragover", (event) => event.preventDefault());
  element.addEventListener("drop", (event) => {
    event.preventDefault();
    event.stopPropagation();
    const file = event.dataTransfer?.files[0];
    if (file) upload(file);
  });
  return { element, draw };
}
