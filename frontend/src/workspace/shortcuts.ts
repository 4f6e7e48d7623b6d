// JupyterLab would take Enter and the arrows from a focused control, and a typed "x" would cut the
// cell. It heeds an attribute on the focused element, and gets back each chord that nothing here
// has used, such as Ctrl+S and Shift+Enter.

import { undoKey } from "../plot";
import type { Connection } from "./connection";

const SUPPRESS = "data-lm-suppress-shortcuts";

function claim({ target }: Event, mine: boolean): void {
  if (mine) (target as Element).setAttribute(SUPPRESS, "true");
  else (target as Element).removeAttribute(SUPPRESS);
}

export function handleKeys(root: HTMLElement, connection: Connection, signal: AbortSignal): void {
  function press(event: KeyboardEvent): void {
    const inText = (event.target as Element).matches(":read-write");
    const way = !inText && !event.defaultPrevented && undoKey(event);
    if (way) {
      event.preventDefault();
      connection.travel(way);
    }
    const chord = event.ctrlKey || event.metaKey || (event.shiftKey && event.key === "Enter");
    const editing = inText && event.code !== "KeyS" && event.key !== "Enter";
    claim(event, !chord || editing || event.defaultPrevented);
  }
  root.addEventListener("keydown", press, { signal });
  root.addEventListener("focusin", (event) => claim(event, true), { signal });
  // Left on the plot, the attribute would still hold for the points inside it.
  root.addEventListener("focusout", (event) => claim(event, false), { signal });
}

/** A control that goes would drop the focus, and the next Ctrl+Z would be the notebook's. */
export function focusKeeper(root: HTMLElement, signal: AbortSignal): () => void {
  let last: HTMLElement | null = null;
  const note = (event: Event) => {
    const [target] = event.composedPath() as HTMLElement[];
    last = root.contains(target) ? target : null;
  };
  for (const type of ["focusin", "pointerdown"])
    addEventListener(type, note, { capture: true, signal });
  return () => {
    const isGone = last && !last.getClientRects().length;
    if (isGone && document.activeElement === document.body) root.focus({ preventScroll: true });
  };
}

/** Whatever the user asks of the kernel elsewhere must find their edits ahead of it in the queue. */
export function flushOnLeaving(root: Element, connection: Connection, signal: AbortSignal): void {
  const check = (event: Event) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event as KeyboardEvent;
    const runs = key === "Enter" && (shiftKey || ctrlKey || metaKey || altKey);
    if (runs || !event.composedPath().includes(root)) connection.flush();
  };
  for (const type of ["pointerdown", "focusin", "click", "keydown"])
    addEventListener(type, check, { capture: true, signal });
}
