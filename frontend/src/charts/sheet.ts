// Shows the content that eivwidgets/widgets/panels/why/sheet.py sends, and reports what the user does.

import type { AnyModel } from "@anywidget/types";
import { html, set, uniqueId, write } from "../plot/dom";
import { redraw } from "./chart";
import { type Content, patch } from "./patch";

export interface Traits {
  content: Content[];
}

type Action = [name: string, value: string];

// A message can be lost when the connection drops, and the controls must not wait for ever.
const PATIENCE_MS = 20_000;

export function sheetOf(model: AnyModel<Traits>, signal: AbortSignal): HTMLElement {
  const body = html("div");
  const spoken = html("div", "spoken", { role: "status" });
  const element = html("div", "why", {}, body, spoken);
  const view = uniqueId();
  const resizes = new ResizeObserver((entries) => {
    for (const { target } of entries) redraw(target);
  });
  const typed = new WeakSet<Element>();
  let queue: Action[] = [];
  let waiting: number | undefined;
  let toSpeak = "";

  function show(): void {
    const isHeld = (control: Element) => waiting !== undefined || typed.has(control);
    patch(body, model.get("content"), { view, resizes, isHeld });
  }

  /** One batch at a time, so that a dragged slider leaves no stale work in the kernel. */
  function send(): void {
    clearTimeout(waiting);
    waiting = queue.length ? window.setTimeout(send, PATIENCE_MS) : undefined;
    set(body, { "aria-busy": queue.length > 0 && "true" });
    if (queue.length) model.send({ view, actions: queue });
    else {
      show();
      write(spoken, body.querySelector(`[data-part="${toSpeak}"]`)?.textContent ?? "");
    }
    queue = [];
  }

  function act(action: Action, says = "lead"): void {
    queue.push(action);
    toSpeak = says;
    if (waiting === undefined) send();
  }

  function onClick({ target }: Event): void {
    const pressed = (target as Element).closest<HTMLElement>("[data-action]:not(input)");
    if (!pressed || pressed.hasAttribute("aria-disabled")) return;
    const { action = "", value = "", says } = pressed.dataset;
    act([action, value], says);
  }

  /** A field counts on Enter or on leaving it. In JupyterLab, Enter brings no change event. */
  function onInput({ type, target }: Event): void {
    const input = target as HTMLInputElement;
    if (input.type !== "text") {
      if (type === "input") commit(input);
    } else if (type === "input") typed.add(input);
    else if (typed.delete(input)) commit(input);
  }

  function commit(input: HTMLInputElement): void {
    const { action = "", labels, says } = input.dataset;
    const label = labels?.split("|")[Number(input.value)];
    if (label && input.nextElementSibling) {
      set(input, { "aria-valuetext": label });
      write(input.nextElementSibling, label);
    }
    const unticked = input.type === "checkbox" && !input.checked;
    act([unticked ? `not_${action}` : action, input.value], says);
  }

  function onKey(event: KeyboardEvent): void {
    const key = event.key.toLowerCase();
    const typing = (event.target as HTMLInputElement).type === "text";

    if (typing && key === "enter") onInput(event);
    if (typing || !(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    act([key === "y" || event.shiftKey ? "redo" : "undo", ""]);
  }

  function onAnswer(message: { view: string }): void {
    if (message.view === view) send();
  }

  body.addEventListener("click", onClick);
  body.addEventListener("input", onInput);
  body.addEventListener("focusout", onInput);
  body.addEventListener("keydown", onKey);
  model.on("change:content", show);
  model.on("msg:custom", onAnswer);
  signal.addEventListener("abort", () => {
    model.off("change:content", show);
    model.off("msg:custom", onAnswer);
    clearTimeout(waiting);
    resizes.disconnect();
    element.remove();
  });
  show();
  return element;
}
