// Beside the table: names, units, uncertainties, the axes' formulas, and notes on the data.

import { button, changeDetector, children, html, set, show, write } from "../plot/dom";
import type { Link } from "./link";
import type { Field } from "./sheet";

export function fieldsOf(link: Link) {
  /** The text in each field that Python does not hold yet, or has refused with this message. */
  const drafts = new Map<string, { text: string; sent?: boolean; refusal?: string }>();

  function inputOf(): HTMLInputElement {
    const input = html("input", "field", { spellcheck: "false", autocapitalize: "off" });
    const send = () => {
      const draft = drafts.get(input.name);
      if (!draft || draft.sent) return;
      draft.sent = true;
      link.edit({ kind: "field", field: input.name, text: draft.text });
    };
    input.addEventListener("input", () => drafts.set(input.name, { text: input.value }));
    input.addEventListener("blur", send);
    input.addEventListener("keydown", (event) => {
      if (event.key === "Enter") send();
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
  const invitation = html("p", "", {}, "No points yet. Type them, paste them, or start from:");
  const start = html("div", "start", {}, invitation, offers);
  const element = html("div", "fields", {}, titles, quantities, axes, notes, start);
  const [notesChanged, offersChanged] = [changeDetector(), changeDetector()];
  const quantityOf = () =>
    html("div", "quantity", {}, html("i"), inputOf(), inputOf(), inputOf(), html("p"));

  function drawNotes(): void {
    const make = () => html("details", "", {}, html("summary"), html("div"));
    children(notes, link.sheet.notes.length, make).forEach((details, i) => {
      const { title, lines, open } = link.sheet.notes[i];
      const [summary, content] = details.children;
      // A note stays open or shut as the user left it, while its count changes.
      if (summary.textContent?.slice(-8) !== title.slice(-8)) details.open = open;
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
    show(invitation, !sheet.count);
    if (notesChanged(JSON.stringify(sheet.notes))) drawNotes();
    if (offersChanged(JSON.stringify(sheet.offers)))
      offers.replaceChildren(...sheet.offers.map((o) => button(o.label, () => link.edit(o.edit))));
  }
  return { element, draw };
}
