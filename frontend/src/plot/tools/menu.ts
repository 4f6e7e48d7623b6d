// A button that opens a small panel of ordinary controls.

import { button, html, icon, set } from "../dom";

export function menuOf(label: string, signal: AbortSignal, ...content: HTMLElement[]) {
  const panel = html(
    "div",
    "popup",
    { hidden: true, role: "group", "aria-label": label },
    ...content,
  );
  const opener = button(label, () => open(Boolean(panel.hidden)), { "aria-expanded": "false" });
  opener.append(icon("M4 6l4 4 4-4"));
  const element = html("div", "menu", {}, opener, panel);

  function open(wanted: boolean): void {
    set(panel, { hidden: !wanted });
    set(opener, { "aria-expanded": String(wanted) });
    if (!wanted) return;
    // Under its button, as far as the board's width allows.
    const room = (panel.offsetParent?.clientWidth ?? 0) - panel.offsetWidth;
    const [left, top] = [Math.min(opener.offsetLeft, room), opener.offsetTop + opener.offsetHeight];
    set(panel, { style: `left:${Math.max(0, left)}px;top:${top + 3}px` });
  }

  function close(): void {
    if (panel.matches(":focus-within")) opener.focus({ preventScroll: true });
    open(false);
  }

  // By its path, as a host may put the plot in a shadow tree, which hides the target.
  const leave = (event: Event) => event.composedPath().includes(element) || open(false);
  document.addEventListener("pointerdown", leave, { capture: true, signal });
  element.addEventListener("focusout", ({ relatedTarget }) => {
    // A click on a label passes the focus through the notebook's cell.
    const next = relatedTarget as Node | null;
    if (next && !element.contains(next) && !next.contains(element)) open(false);
  });
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || panel.hidden) return;
    event.preventDefault();
    close();
  });
  return { element, close };
}

/** A check box or a radio button with its label. */
export function choice(label: string, act: (checked: boolean) => void, group?: string) {
  const input = html("input", "", { type: group ? "radio" : "checkbox", name: group });
  input.addEventListener("change", () => act(input.checked));
  return { input, element: html("label", "choice", {}, input, label) };
}

export const section = (title: string, ...content: HTMLElement[]) =>
  html("fieldset", "", {}, html("legend", "", {}, title), ...content);
