// JupyterLab would take Enter and the arrows from a focused control, and a typed "x" would cut the
// cell. It heeds an attribute on the focused element, and gets back each chord that nothing here
// has used, such as Ctrl+S and Shift+Enter.

import { set } from "../plot/dom";

const SUPPRESS = "data-lm-suppress-shortcuts";

/** For the top half and, once it is on the page, for all of the explorer that holds it. */
export function claimKeys(top: HTMLElement, signal: AbortSignal): void {
  const claimed = new WeakSet<Element>();

  function claim({ target }: Event, mine: boolean): void {
    if (claimed.has(target as Element)) set(target as Element, { [SUPPRESS]: mine && "true" });
  }

  function decide(event: KeyboardEvent): void {
    const chord = event.ctrlKey || event.metaKey || (event.shiftKey && event.key === "Enter");
    const inText = (event.target as Element).matches(":read-write");
    const editing = inText && !["s", "Enter"].includes(event.key);
    claim(event, !chord || editing || event.defaultPrevented);
  }

  function focused(event: FocusEvent): void {
    const explorer = top.closest<HTMLElement>(".eiv-explorer") ?? top;
    const target = event.target as Element;
    if (!explorer.contains(target)) return;
    // A part that sets the attribute itself knows better.
    if (!target.hasAttribute(SUPPRESS)) claimed.add(target);
    claim(event, true);
    explorer.addEventListener("keydown", decide, { signal });
  }
  document.addEventListener("focusin", focused, { capture: true, signal });
  // Left on the plot, the attribute would still hold for the points inside it.
  document.addEventListener("focusout", (event) => claim(event, false), { capture: true, signal });
}

/** A button that hides itself would drop the focus, and the next Ctrl+Z would be the notebook's. */
export function keepFocus(top: HTMLElement): void {
  const rescue = ({ target }: Event) => {
    const pressed = (target as Element).closest("button");
    if (!pressed || pressed.offsetParent) return;
    if (![pressed, document.body].includes(document.activeElement as HTMLElement)) return;
    focusPlot(top);
  };
  top.addEventListener("click", rescue);
}

export function focusPlot(near: Element): void {
  const surface = near.closest(".eiv-board")?.querySelector<SVGElement>(".eiv-surface");
  surface?.focus({ preventScroll: true });
}
