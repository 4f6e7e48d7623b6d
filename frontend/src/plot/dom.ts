// Small helpers for building elements and updating them in place. Text never becomes markup.

type Value = string | number | boolean | null | undefined;
export type Attributes = Record<string, Value>;
type Child = Node | string;

/** Null, undefined and false remove an attribute. Unchanged ones are left alone. */
export function set(element: Element, attributes: Attributes): void {
  for (const name in attributes) {
    const value = attributes[name];
    if (value === null || value === undefined || value === false) element.removeAttribute(name);
    else {
      const text = value === true ? "" : String(value);
      if (element.getAttribute(name) !== text) element.setAttribute(name, text);
    }
  }
}

function filled<E extends Element>(e: E, name: string, attributes: Attributes, inside: Child[]): E {
  if (name) set(e, { class: name.replace(/\S+/g, "eiv-$&") });
  set(e, attributes);
  e.append(...inside);
  return e;
}

/** Each word of `name` becomes a class, with the prefix "eiv-". */
export const html = <T extends keyof HTMLElementTagNameMap>(
  tag: T,
  name = "",
  attributes: Attributes = {},
  ...inside: Child[]
) => filled(document.createElement(tag), name, attributes, inside);

export const svg = <T extends keyof SVGElementTagNameMap>(
  tag: T,
  name = "",
  attributes: Attributes = {},
  ...inside: Child[]
) => filled(document.createElementNS("http://www.w3.org/2000/svg", tag), name, attributes, inside);

/** The text node is kept, as a new one makes the browser match the host's styles again. */
export function write(element: Element, text: string): void {
  const node = element.firstChild;
  if (!(node instanceof Text)) element.textContent = text;
  else if (node.data !== text) node.data = text;
}

export const show = (element: Element, visible: boolean) => set(element, { hidden: !visible });

export function button(label: Child, act: () => void, attributes: Attributes = {}) {
  const element = html("button", "button", { type: "button", ...attributes }, label);
  element.addEventListener("click", () => {
    if (element.getAttribute("aria-disabled") !== "true") act();
  });
  return element;
}

/** Acts once on newly typed text, at Enter or when the field is left. */
export function onEntered(field: HTMLInputElement, act: () => void): void {
  let typed = false;
  const finish = () => {
    if (!typed) return;
    typed = false;
    act();
  };
  field.addEventListener("input", () => {
    typed = true;
  });
  field.addEventListener("keydown", ({ key, isComposing }) => {
    if (key === "Enter" && !isComposing) finish();
  });
  field.addEventListener("change", finish);
}

/** Unlike `disabled`, this lets a button keep the keyboard's focus after its last use. */
export const enable = (element: Element, enabled: boolean) =>
  set(element, { "aria-disabled": !enabled && "true" });

/** Gives `parent` exactly `count` children, keeping those it has, and returns them. */
export function children<E extends Element>(
  parent: Element,
  count: number,
  make: (index: number) => E,
): E[] {
  while (parent.childElementCount > count) parent.lastElementChild?.remove();
  for (let i = parent.childElementCount; i < count; i++) parent.append(make(i));
  return Array.from(parent.children) as E[];
}

/** A test of whether any of its arguments differs from the last call's. */
export function changeDetector(): (...values: unknown[]) => boolean {
  let last: unknown[] | undefined;
  return (...values) => {
    const changed = !last || values.some((value, i) => !Object.is(value, last?.[i]));
    last = values;
    return changed;
  };
}

/** Ids must differ between explorers, and each explorer has its own copy of this module. */
export const uniqueId = () => `eiv-${Math.random().toString(36).slice(2)}`;

/** A typed number, with a decimal comma or a real minus sign if need be. NaN if it is none. */
export function parseNumber(text: string): number {
  const plain = text.trim().replace(",", ".").replaceAll("−", "-");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
}

export const icon = (path: string) =>
  svg("svg", "icon", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", "", { d: path }));

/** A field for one number. `act` gets each that is entered, and gives false to turn it down. */
export function numberField(label: string, act: (value: number) => boolean | undefined) {
  const field = html("input", "field", { "aria-label": label, autocomplete: "off" });
  field.addEventListener("input", () => set(field, { "aria-invalid": null }));
  onEntered(field, () => {
    const value = parseNumber(field.value);
    set(field, { "aria-invalid": (!Number.isFinite(value) || act(value) === false) && "true" });
  });
  const changed = changeDetector();
  return {
    element: field,
    /** Only a new text is put in, or each redraw would wipe what is being typed. */
    show(text: string, ...alsoOn: unknown[]): void {
      if (!changed(text, ...alsoOn)) return;
      field.value = text;
      set(field, { "aria-invalid": null });
    },
  };
}
