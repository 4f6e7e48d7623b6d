// Ticks and titles. Timestamps and SI magnitudes move their common part into the title.

import { ticks } from "d3-array";
import { format } from "d3-format";
import { children, set, svg, write } from "./dom";
import { type Box, type Frame, px, type Range, tidy } from "./frame";

export interface Quantity {
  name: string;
  unit: string;
}

export interface Ticks {
  values: number[];
  labels: string[];
  title: string;
}

const superscript = (power: number) =>
  String(power).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻");
const decade = (value: number) => Math.floor(Math.log10(Math.abs(value)) + 1e-9);
const enclosed = (text: string) => (/[ /·]/.test(text) ? `(${text})` : text);

export function ticksOf(range: Range, count: number, { name, unit }: Quantity): Ticks {
  const values = ticks(...range, count);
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
  return { values, labels, title: divisor ? `${quantity} / ${enclosed(divisor)}` : quantity };
}

function place(group: Element, labels: string[], where: (i: number) => [number, number]): void {
  children(group, labels.length, () => svg("text")).forEach((text, i) => {
    const [x, y] = where(i);
    set(text, { x: px(x), y: px(y) });
    write(text, labels[i]);
  });
}

export function axesLayer() {
  const grid = svg("path", "grid");
  const spines = svg("path", "spine");
  const xLabels = svg("g", "ticks", { "text-anchor": "middle" });
  const yLabels = svg("g", "ticks", { "text-anchor": "end" });
  const xTitle = svg("text", "title", { "text-anchor": "end" });
  const yTitle = svg("text", "title", { x: 2, y: 14 });
  const element = svg("g", "", { "aria-hidden": "true" });
  element.append(grid, spines, xLabels, yLabels, xTitle, yTitle);

  /** `strip` is the residuals' box, which shares the x axis. */
  function draw(frame: Frame, strip: Box | null, x: Quantity, y: Quantity): void {
    const { left, right, top, bottom } = frame;
    const across = ticksOf(frame.x.range, Math.max(3, (right - left) / 95), x);
    const up = ticksOf(frame.y.range, Math.max(3, (bottom - top) / 55), y);
    // Half a pixel puts a hairline on one row of pixels.
    const xs = across.values.map((value) => Math.floor(frame.x.pixel(value)) + 0.5);
    const ys = up.values.map((value) => Math.floor(frame.y.pixel(value)) + 0.5);
    const verticals = (box: Box) => xs.map((at) => `M${at} ${box.top}V${box.bottom}`).join("");
    const horizontals = ys.map((at) => `M${left} ${at}H${right}`).join("");
    set(grid, { d: verticals(frame) + horizontals + (strip ? verticals(strip) : "") });
    const marks = [
      ...xs.map((at) => `M${at} ${bottom}v5`),
      ...ys.map((at) => `M${left} ${at}h-5`),
    ].join("");
    set(spines, { d: `M${left - 0.5} ${top}V${bottom + 0.5}H${right}${marks}` });
    place(xLabels, across.labels, (i) => [xs[i], bottom + 18]);
    place(yLabels, up.labels, (i) => [left - 8, ys[i] + 4]);
    set(xTitle, { x: right, y: bottom + 35 });
    write(xTitle, across.title);
    write(yTitle, up.title);
  }
  return { element, draw };
}
