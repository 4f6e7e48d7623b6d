// Brings elements into line with a description of them. They stay in place, and so keep the focus.

import { type Attributes, set } from "../plot/dom";
import { numbered, sample } from "../plot/lines";
import { type Chart, chartElement, redraw } from "./chart";

interface Described {
  tag: string;
  attributes: Attributes;
  children: Content[];
}

export type Content = string | Described | { chart: Chart } | { swatch: number };

interface Context {
  view: string;
  resizes: ResizeObserver;
  /** Whether the user's own input to a control is newer than the description. */
  isHeld(control: Element): boolean;
}

const kinds = new WeakMap<Node, string>();

function kindOf(content: Content): string {
  if (typeof content === "string") return "text";
  if ("tag" in content) return `${content.tag} ${content.attributes.type ?? ""}`;
  return "chart" in content ? "chart" : `swatch ${content.swatch}`;
}

function made(content: Content, { resizes }: Context): Node {
  if (typeof content === "string") return document.createTextNode("");
  if ("tag" in content) return document.createElement(content.tag);
  const element = "chart" in content ? chartElement() : sample();
  if ("chart" in content) resizes.observe(element);
  else set(element, { style: numbered(content.swatch) });
  return element;
}

function update(element: Element, { tag, attributes, children }: Described, context: Context) {
  if (/^(input|output)$/.test(tag) && element.isConnected && context.isHeld(element)) return;
  for (const name of element.getAttributeNames())
    if (!(name in attributes)) element.removeAttribute(name);
  // Two views of one tab must not share a group of radio buttons.
  const name = attributes.name && `${context.view}-${attributes.name}`;
  set(element, { ...attributes, name });
  if (element instanceof HTMLInputElement) {
    element.checked = attributes.checked === true;
    element.value = String(attributes.value);
  }
  patch(element, children, context);
}

export function patch(parent: Element, contents: Content[], context: Context): void {
  contents.forEach((content, i) => {
    const old: Node | undefined = parent.childNodes[i];
    const node = old && kinds.get(old) === kindOf(content) ? old : made(content, context);
    kinds.set(node, kindOf(content));
    if (typeof content === "string") {
      if (node.nodeValue !== content) node.nodeValue = content;
    } else if ("tag" in content) update(node as Element, content, context);
    else if ("chart" in content) redraw(node as Element, content.chart);
    if (!old) parent.append(node);
    else if (node !== old) parent.replaceChild(node, old);
  });
  while (parent.childNodes.length > contents.length) parent.lastChild?.remove();
}
