// A small panel under a button. It is in the browser's top layer, so no scrolling box clips it.

import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button, Icon, useConnection } from "./controls";
import type { Action } from "./screen";

interface PopupProps {
  anchor: HTMLElement;
  label: string;
  onClose(): void;
  children: ComponentChildren;
}

const MARGIN = 6;

/** Under the anchor or over it, whichever has the room. */
function place(panel: HTMLElement, anchor: HTMLElement): void {
  const { left, top, bottom } = anchor.getBoundingClientRect();
  const [above, below] = [top - 2 * MARGIN, innerHeight - bottom - 2 * MARGIN];
  const isUnder = panel.scrollHeight <= below || below >= above;
  panel.style.maxHeight = `${isUnder ? below : above}px`;
  panel.style.top = `${isUnder ? bottom + 3 : top - 3 - panel.offsetHeight}px`;
  const edge = anchor.closest(".eiv-workspace")?.getBoundingClientRect().right ?? innerWidth;
  const most = Math.min(edge, innerWidth) - panel.offsetWidth - MARGIN;
  panel.style.left = `${Math.max(MARGIN, Math.min(left, most))}px`;
}

export function Popup({ anchor, label, onClose, children }: PopupProps) {
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const panel = element.current as HTMLElement;
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    const leave = (event: Event) => {
      // A click on a label passes the focus through the notebook's cell.
      const [target] = event.composedPath() as Node[];
      const isAround = event.type === "focusin" && target.contains?.(panel);
      if (panel.contains(target) || anchor.contains(target) || isAround) return;
      // A field in the panel sends its text when it is left.
      panel.querySelector<HTMLElement>(":focus")?.blur();
      onClose();
    };
    panel.showPopover();
    // Until now it was hidden, and a field in it could not take the focus.
    (panel.querySelector<HTMLElement>("[data-focused]") ?? panel).focus({ preventScroll: true });
    for (const type of ["pointerdown", "focusin"]) addEventListener(type, leave, options);
    for (const type of ["scroll", "resize"])
      addEventListener(type, () => place(panel, anchor), options);
    return () => {
      listening.abort();
      if (panel.matches(":focus-within")) anchor.focus({ preventScroll: true });
    };
  }, [anchor]);
  useLayoutEffect(() => place(element.current as HTMLElement, anchor));

  function press(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const items = [...(element.current?.querySelectorAll<HTMLElement>("button, input") ?? [])];
    if (event.defaultPrevented || (event.target as Element).matches("select")) return;
    if (event.key === "Escape") onClose();
    else if (step) {
      const now = items.indexOf(event.target as HTMLElement);
      items.at(now < 0 ? Math.min(step, 0) : (now + step) % items.length)?.focus();
    } else return;
    event.preventDefault();
  }

  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset cannot lay out or scroll as this must
    <div
      ref={element}
      class="eiv-dropdown"
      popover="manual"
      role="group"
      aria-label={label}
      tabIndex={-1}
      onKeyDown={press}
      onClick={({ target }) => (target as Element).closest("[data-look=item]") && onClose()}
    >
      {children}
    </div>
  );
}

interface MenuProps extends Record<string, unknown> {
  label: string;
  /** What the button shows, if not the label. */
  face?: ComponentChildren;
  children: ComponentChildren | ((close: () => void) => ComponentChildren);
}

export function Menu({ label, face, children, ...rest }: MenuProps) {
  const [anchor, setAnchor] = useState<HTMLElement | null>(null);
  const close = () => setAnchor(null);
  const toggle = (event: Event) => setAnchor(anchor ? null : (event.currentTarget as HTMLElement));
  return (
    <>
      <Button does={toggle} aria-expanded={Boolean(anchor)} {...rest}>
        {face ?? (
          <>
            <span>{label}</span>
            <Icon name="down" />
          </>
        )}
      </Button>
      {anchor && (
        <Popup anchor={anchor} label={label} onClose={close}>
          {typeof children === "function" ? children(close) : children}
        </Popup>
      )}
    </>
  );
}

interface ItemProps {
  does: Action | (() => void);
  chosen?: boolean;
  hint?: string;
  title?: string;
  children: ComponentChildren;
}

/** A line of a menu, which closes it. */
export function Item({ does, chosen, hint, title, children }: ItemProps) {
  const connection = useConnection();
  const press = typeof does === "function" ? does : () => connection.act(does);
  return (
    <Button look="item" does={press} aria-pressed={chosen} title={title}>
      <span>{children}</span>
      {hint && <small aria-hidden="true">{hint}</small>}
    </Button>
  );
}
