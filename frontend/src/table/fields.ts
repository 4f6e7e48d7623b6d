// Beside the table: names, units, uncertainties, the axes' formulas, and notes on the data.

import { button, changeDetector, children, html, set, show, write } from "../plot/dom";
import type { Link } from "./link";
import type { Field } from "./sheet";

export function fieldsOf(link: Link) {
  /** The text in each field that Python does not hold yet, or has refused with this message. */
  const drafts = new Map<string, { text: string; sent?: boolean; refusal?: string }>();

  function inputOf(): HTMLInputElement {
    const input = html("input", "field", { spellcheck: "false", autocapitalize: "off" });
    // A refused text can be tried again, as the cells that it failed on may have been mended.
    const send = (again: boolean) => {
      const draft = drafts.get(input.name);
      if (!draft || (draft.sent && !(again && draft.refusal))) return;
      drafts.set(input.name, { text: draft.text, sent: true });
      link.edit({ kind: "field", field: input.name, text: draft.text });
    };
    input.addEventListener("input", () => drafts.set(input.name, { text: input.value }));
    input.addEventListener("blur", () => send(false));
    input.addEventListener("keydown", (event) => {
      if (event.key === "Enter") send(true);
      if (event.key !== "Escape" || !drafts.delete(input.name)) return;
      event.preventDefault();
      link.advance();
    });
    return input;
  }

  /** Gives why the field's text was refused, if it was. */
  function drawField(input: HTMLInputElement, { id, label, value, placeholder }: Field): string {
    const draft = drafts.get(id);
    const isWaiting = link.edits.some((edit) => edit.kind === "field" && edit.field === id);
    if (draft?.sent && !draft.refusal && !isWaiting) {
      draft.refusal = link.remarks.filter((r) => r.failed && r.field === id).at(-1)?.message;
      if (!draft.refusal) drafts.delete(id);
    }
    const { text = value, refusal = "" } = drafts.get(id) ?? {};
    set(input, { name: id, placeholder, "aria-label": label, "aria-invalid": !!refusal && "true" });
    if (input.value !== text) input.value = text;
    return refusal;
  }

  function drawLine(line: Element, fields: Field[], hint: string): void {
    const inputs = line.querySelectorAll("input");
    const refusal = fields.map((field, i) => drawField(inputs[i], field)).find(Boolean);
    const remark = line.lastElementChild as Element;
    write(remark, refusal ?? hint);
    set(remark, { role: refusal && "alert" });
  }

  const words = (...texts: string[]) => texts.map((text) => html("span", "", {}, text));
  const titles = html("div", "quantity titles", {}, ...words("", "Name", "Unit", "Uncertainty"));
  const quantities = html("div");
  const [plot, against] = words("Plot", "against");
  const axes = html("div", "axes-line", {}, plot, inputOf(), against, inputOf(), html("p"));
  const notes = html("div", "notes");
  const offers = html("div", "offers");
  const start = html("div", "start", {}, html("p", "", {}, "Or start from a file or an example:"));
  const element = html("div", "fields", {}, titles, quantities, axes, notes);
  const [notesChanged, offersChanged] = [changeDetector(), changeDetector()];
  const quantityOf = () =>
    html("div", "quantity", {}, html("i"), inputOf(), inputOf(), inputOf(), html("p"));

  function drawNotes(): void {
    // A note stays open or shut as the user left it, also when the count in its title changes.
    const kindOf = (title?: string | null) => title?.slice(-12);
    const shown = [...notes.querySelectorAll("details")];
    const wasOpen = new Map(shown.map((d) => [kindOf(d.firstChild?.textContent), d.open]));
    const make = () => html("details", "", {}, html("summary"), html("div"));
    children(notes, link.sheet.notes.length, make).forEach((details, i) => {
      const [summary, content] = details.children;
      const { title, lines, open } = link.sheet.notes[i];
      details.open = wasOpen.get(kindOf(title)) ?? open;
      write(summary, title);
      const paragraphs = lines.map((line) =>
        typeof line === "string"
          ? html("p", "", {}, line)
          : html("p", "", {}, html("code", "", {}, line[0]), line[1]),
      );
      content.replaceChildren(...paragraphs);
    });
  }

  function draw(): void {
    const { sheet } = link;
    children(quantities, sheet.quantities.length, quantityOf).forEach((line, i) => {
      const { axis, fields, hint } = sheet.quantities[i];
      write(line.children[0], axis);
      drawLine(line, fields, hint);
    });
    drawLine(axes, sheet.axes, "");
    show(start, !sheet.count);
    if (notesChanged(JSON.stringify(sheet.notes))) drawNotes();
    if (!offersChanged(JSON.stringify(sheet.offers))) return;
    offers.replaceChildren(...sheet.offers.map((o) => button(o.label, () => link.edit(o.edit))));
    (sheet.count ? element : start).append(offers);
  }
  return { element, start, draw };
}
