// Ticks and titles. Timestamps and SI magnitudes move their common part into the title.

import { ticks } from "d3-array";
import { format } from "d3-format";
import { children, html, icon, set, svg, write } from "./dom";
import { AXES, type Axis, type Box, type Frame, px, type Range, type Scale, tidy } from "./frame";
import type { Label, Scene } from "./scene";

interface Ticks {
  values: number[];
  labels: string[];
  title: string;
}

const superscript = (power: number) =>
  String(power).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻");
const decade = (value: number) => Math.floor(Math.log10(Math.abs(value)) + 1e-9);
const enclosed = (text: string) => (/[ /·]/.test(text) ? `(${text})` : text);
const titleOf = (name: string, unit: string) => (unit ? `${name} / ${enclosed(unit)}` : name);

export function evenTicks(range: Range, count: number, { name, unit }: Label): Ticks {
  const values = ticks(range[0], range[1], count);
  const step = values.length > 1 ? values[1] - values[0] : range[1] - range[0];
  const largest = Math.max(Math.abs(range[0]), Math.abs(range[1]));
  const block = 10 ** (decade(step) + 2);
  const offset = largest > 1e5 * step ? tidy(Math.round(range[0] / block) * block) : 0;
  const size = decade(Math.max(Math.abs(range[0] - offset), Math.abs(range[1] - offset)));
  const power = size > 4 || size < -3 ? size : 0;
  const digits = format(`.${Math.max(0, power - decade(step * 1.01))}f`);
  const labels = values.map((value) => digits((value - offset) / 10 ** power));

  const quantity = offset ? `(${name} ${offset > 0 ? "−" : "+"} ${Math.abs(offset)})` : name;
  const divisor = [power ? `10${superscript(power)}` : "", unit].filter(Boolean).join(" ");
  return { values, labels, title: titleOf(quantity, divisor) };
}

/** Powers of ten, with the steps between them where there is room. Less than one has even ticks. */
function logTicks({ span, range }: Scale, count: number, label: Label): Ticks {
  const decades = span[1] - span[0];
  if (decades < 0.9) return evenTicks(range, count, label);
  const stride = Math.ceil(decades / (1.3 * count));
  const factors = decades < count / 1.5 ? [1, 2, 3, 4, 5, 6, 7, 8, 9] : [1];
  const named = decades < count / 2.2 || decades < 2 ? [1, 2, 5] : [1];
  const isPlain = span[0] > -4 && span[1] < 5;
  const found: Ticks = { values: [], labels: [], title: titleOf(label.name, label.unit) };
  for (let power = stride * Math.floor(span[0] / stride); power <= span[1]; power += stride) {
    for (const factor of factors) {
      const value = Number(`${factor}e${power}`);
      if (value < range[0] || value > range[1]) continue;
      const raised = `${factor > 1 ? `${factor}×` : ""}10${superscript(power)}`;
      found.values.push(value);
      found.labels.push(named.includes(factor) ? (isPlain ? String(value) : raised) : "");
    }
  }
  return found;
}

function ticksOf(scale: Scale, apart: number, label: Label, mark: string): Ticks {
  const count = Math.max(3, Math.abs(scale.end - scale.start) / apart);
  const found = scale.log ? logTicks(scale, count, label) : evenTicks(scale.range, count, label);
  return { ...found, labels: found.labels.map((text) => text.replace(".", mark)) };
}

function place(group: Element, labels: string[], where: (i: number) => [number, number]): void {
  children(group, labels.length, () => svg("text")).forEach((text, i) => {
    const [x, y] = where(i);
    set(text, { x: px(x), y: px(y) });
    write(text, labels[i]);
  });
}

export type OnAxis = (axis: Axis, button: HTMLElement) => void;

function titleFor(axis: Axis, onAxis?: OnAxis): HTMLElement {
  const title = html(onAxis ? "button" : "p", "title", { "data-axis": axis }, html("span"));
  if (!onAxis) return title;
  set(title, {
    type: "button",
    "aria-haspopup": "true",
    title: `Choose what the ${axis} axis shows`,
  });
  title.append(icon("M4 6l4 4 4-4"));
  title.addEventListener("click", () => onAxis(axis, title));
  return title;
}

/** With `onAxis`, the two titles are buttons. */
export function axesLayer(onAxis?: OnAxis) {
  const grid = svg("path", "grid");
  const spines = svg("path", "spine");
  const xLabels = svg("g", "ticks", { "text-anchor": "middle" });
  const yLabels = svg("g", "ticks", { "text-anchor": "end" });
  const element = svg("g", "", { "aria-hidden": "true" }, grid, spines, xLabels, yLabels);
  const [xTitle, yTitle] = AXES.map((axis) => titleFor(axis, onAxis));

  /** `strip` is the residuals' box, which shares the x axis. */
  function draw(frame: Frame, strip: Box, { names, style }: Scene): void {
    const { left, right, top, bottom } = frame;
    const across = ticksOf(frame.x, 85, names.x, style.decimal ?? ".");
    const up = ticksOf(frame.y, 50, names.y, style.decimal ?? ".");
    // Half a pixel puts a hairline on one row of pixels.
    const xs = across.values.map((value) => Math.floor(frame.x.pixel(value)) + 0.5);
    const ys = up.values.map((value) => Math.floor(frame.y.pixel(value)) + 0.5);
    const verticals = (box: Box) => xs.map((at) => `M${at} ${box.top}V${box.bottom}`).join("");
    const horizontals = ys.map((at) => `M${left} ${at}H${right}`).join("");
    set(grid, { d: verticals(frame) + horizontals + verticals(strip) });
    const marks = [
      ...xs.map((at, i) => `M${at} ${bottom}v${across.labels[i] ? 5 : 3}`),
      ...ys.map((at, i) => `M${left} ${at}h-${up.labels[i] ? 5 : 3}`),
    ].join("");
    set(spines, { d: `M${left - 0.5} ${top}V${bottom + 0.5}H${right}${marks}` });
    place(xLabels, across.labels, (i) => [xs[i], bottom + 17]);
    place(yLabels, up.labels, (i) => [left - 8, ys[i] + 4]);
    set(xTitle, { style: `top:${bottom + 19}px` });
    write(xTitle.children[0], across.title);
    write(yTitle.children[0], up.title);
  }
  return { element, titles: [yTitle, xTitle], draw };
}
