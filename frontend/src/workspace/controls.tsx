// The few controls from which every part of the workspace is built.

import { type ComponentChildren, createContext } from "preact";
import { useContext, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Connection } from "./connection";
import type { Action, Choice, Notice } from "./screen";

export const Shared = createContext<Connection>(null as never);
export const useConnection = () => useContext(Shared);

type Attributes = Record<string, unknown>;

const ICONS = {
  undo: "M5.5 3L2.5 6l3 3M2.5 6h7a3.5 3.5 0 0 1 0 7H7",
  redo: "M10.5 3l3 3-3 3M13.5 6h-7a3.5 3.5 0 0 0 0 7H9",
  down: "M4.5 6.5L8 10l3.5-3.5",
  close: "M4 4l8 8m0-8l-8 8",
  plus: "M8 3.5v9M3.5 8h9",
  tick: "M3 8.5l3.5 3.5L13 4.5",
};

export const Icon = ({ name }: { name: keyof typeof ICONS }) => (
  <svg class="eiv-glyph" viewBox="0 0 16 16" aria-hidden="true">
    <path d={ICONS[name]} />
  </svg>
);

interface ButtonProps extends Attributes {
  /** An action for Python, or something to do here. */
  does: Action | ((event: MouseEvent) => void);
  look?: "plain" | "main" | "item" | "link";
  enabled?: boolean;
  children: ComponentChildren;
}

/** Unlike `disabled`, `aria-disabled` lets a button keep the keyboard's focus after its last use. */
export function Button({ does, look, enabled = true, children, ...rest }: ButtonProps) {
  const connection = useConnection();
  const press = (event: MouseEvent) => {
    if (!enabled) return;
    if (typeof does === "function") does(event);
    else connection.act(does);
  };
  return (
    <button
      type="button"
      class="eiv-button"
      data-look={look}
      aria-disabled={enabled ? undefined : "true"}
      onClick={press}
      {...rest}
    >
      {children}
    </button>
  );
}

/** A value that shows the user's choice until Python has answered it. */
function useChosen<T>(value: T, sets: (value: T) => Action): [T, (value: T) => void] {
  const connection = useConnection();
  const [chosen, setChosen] = useState<{ value: T } | null>(null);
  const choose = (value: T) => {
    const mine = { value };
    setChosen(mine);
    connection.act(sets(value), (outcome) => {
      if (outcome) connection.remarks = [outcome];
      setChosen((now) => (now === mine ? null : now));
    });
  };
  return [chosen ? chosen.value : value, choose];
}

interface CheckProps extends Attributes {
  checked: boolean;
  sets: (checked: boolean) => Action;
  children?: ComponentChildren;
}

/** With `type="radio"` and a `name`, one of a group. */
export function Check({ checked, sets, children, ...rest }: CheckProps) {
  const [shown, choose] = useChosen(checked, sets);
  return (
    <label class="eiv-check">
      <input type="checkbox" checked={shown} onChange={() => choose(!shown)} {...rest} />
      {children}
    </label>
  );
}

interface SelectProps {
  label: string;
  value: string;
  choices: Choice[];
  sets: (value: string) => Action;
}

export function Select({ label, value, choices, sets }: SelectProps) {
  const [shown, choose] = useChosen(value, sets);
  return <Options label={label} value={shown} choices={choices} onChoice={choose} />;
}

export function Options(props: Omit<SelectProps, "sets"> & { onChoice(value: string): void }) {
  return (
    <select
      class="eiv-select"
      aria-label={props.label}
      value={props.value}
      onChange={(event) => props.onChoice(event.currentTarget.value)}
    >
      {props.choices.map(({ value, label }) => (
        <option value={value}>{label}</option>
      ))}
    </select>
  );
}

interface FieldProps extends Attributes {
  label: string;
  value: string;
  sets: (text: string) => Action;
  /** Whether a refusal stands under the field, and not at the foot of the panel. */
  explains?: boolean;
  lines?: number;
  focused?: boolean;
  /** Python has taken the text. */
  onTaken?: () => void;
  onEnter?: (field: HTMLElement) => void;
}

/** It sends its text at Enter or when it is left. A text that is refused stays, to be mended. */
export function Field(props: FieldProps) {
  const { label, value, sets, explains, lines, focused, onTaken, onEnter, ...rest } = props;
  const connection = useConnection();
  const element = useRef<HTMLInputElement>(null);
  const draft = useRef<{ text: string; sent?: boolean; refusal?: Notice } | null>(null);
  const [, redraw] = useState({});
  const hold = (next: typeof draft.current) => {
    draft.current = next;
    redraw({});
  };
  useLayoutEffect(() => {
    if (focused) element.current?.focus({ preventScroll: true });
  }, []);

  // What was refused goes once the field has come to hold something else.
  useLayoutEffect(() => {
    if (draft.current?.refusal) hold(null);
  }, [value]);

  function send(again: boolean): void {
    const now = draft.current;
    // A refused text can be tried again, as the cells that it failed on may have been mended.
    if (!now || (now.sent && !(again && now.refusal))) return;
    const sent = { text: now.text, sent: true };
    hold(sent);
    connection.act(sets(now.text), (outcome) => {
      const refusal = outcome?.tone === "error" ? outcome : undefined;
      if (outcome && !(refusal && explains && element.current)) connection.remarks = [outcome];
      if (draft.current === sent) hold(refusal ? { ...sent, refusal } : null);
      if (!refusal) onTaken?.();
    });
  }

  function press(event: KeyboardEvent): void {
    if (event.key === "Enter" && !lines && !event.isComposing) {
      send(true);
      onEnter?.(event.currentTarget as HTMLElement);
    } else if (event.key === "Escape" && draft.current) {
      event.preventDefault();
      hold(null);
    }
  }

  const Tag = (lines ? "textarea" : "input") as "input";
  const refusal = draft.current?.refusal;
  return (
    <>
      <Tag
        ref={element}
        class="eiv-field"
        data-focused={focused || undefined}
        aria-label={label}
        aria-invalid={refusal ? "true" : undefined}
        value={draft.current?.text ?? value}
        onInput={(event) => hold({ text: event.currentTarget.value })}
        onBlur={() => send(false)}
        onKeyDown={press}
        {...(lines ? { rows: lines } : { spellcheck: false, autocapitalize: "off" })}
        autocomplete="off"
        {...rest}
      />
      {explains && refusal && <NoticeLine notice={refusal} onMended={() => hold(null)} />}
    </>
  );
}

export const Labelled = ({ text, children }: { text: string; children: ComponentChildren }) => (
  // biome-ignore lint/a11y/noLabelWithoutControl: the control is among the children
  <label class="eiv-labelled">
    <span>{text}</span>
    {children}
  </label>
);

// A message with no short line of its own is cut off until it is unfolded.
const LONGEST_LINE = 240;
const SIGNS = { note: "", advice: "i", warning: "!", doubt: "?", error: "!" };

interface NoticeProps extends Attributes {
  notice: Notice;
  onMended?: () => void;
  children?: ComponentChildren;
}

/** One line with its mends as buttons. The rest unfolds. */
export function NoticeLine({ notice, onMended, children, ...rest }: NoticeProps) {
  const connection = useConnection();
  const [isOpen, setOpen] = useState(false);
  const { code, tone, line, more, traceback, offers = [] } = notice;
  const isLong = line.length > LONGEST_LINE;
  const follow = (action: Action) => () => {
    onMended?.();
    connection.act(action);
  };
  return (
    <div
      class="eiv-message"
      data-tone={tone}
      data-warning={code}
      role={tone === "error" ? "alert" : undefined}
      {...rest}
    >
      {SIGNS[tone] && <i aria-hidden="true">{SIGNS[tone]}</i>}
      <div>
        <span data-cut={(isLong && !isOpen) || undefined}>{line}</span>
        {(more || traceback || isLong) && (
          <Button look="link" aria-expanded={isOpen} does={() => setOpen(!isOpen)}>
            {isOpen ? "Less" : tone === "note" || isLong ? "More" : "Why?"}
          </Button>
        )}
        {children}
        {offers.map(({ label, action }) => (
          <Button does={follow(action)}>{label}</Button>
        ))}
        {isOpen && more && <p>{more}</p>}
        {isOpen && traceback && <pre>{traceback}</pre>}
      </div>
    </div>
  );
}

export const Notices = ({ notices }: { notices: Notice[] }) => (
  <>
    {notices.map((notice, i) => (
      <NoticeLine key={`${notice.code}${i}`} notice={notice} />
    ))}
  </>
);

export const Section = ({ title, children }: { title: string; children: ComponentChildren }) => (
  <section>
    <h3>{title}</h3>
    {children}
  </section>
);

export const Fold = ({ title, children }: { title: string; children: ComponentChildren }) => (
  <details class="eiv-fold">
    <summary>{title}</summary>
    <div>{children}</div>
  </details>
);
