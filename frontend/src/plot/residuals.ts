// The strip under the plot: each residual in units of its own uncertainty.

import { formatNumber } from "../rounding";
import { changeDetector, children, set, show, svg, write } from "./dom";
import { type Box, frameOf, px, rangeOf } from "./frame";
import { dot, ring } from "./shapes";
import { CROWD, MANY, type Stage, standIn } from "./stage";
import { swarmLayer } from "./swarm";

/** A round number that the residuals stay within. */
function limitFor(residuals: Float64Array): number {
  const [low, high] = rangeOf(residuals) ?? [0, 0];
  const largest = Math.min(1e12, Math.max(2, -low, high));
  const decade = 10 ** Math.floor(Math.log10(largest));
  return decade * ([1, 2, 3, 5].find((step) => step * decade >= largest) ?? 10);
}

export function residualsLayer(stage: Stage) {
  const within = svg("rect", "within");
  const zero = svg("path", "zero");
  const stems = svg("path", "stems");
  const dots = svg("path", "dots");
  const supposed = svg("path", "dots supposed");
  const pointed = svg("path", "selected");
  const labels = svg("g", "ticks", { "text-anchor": "end" });
  const title = svg("text", "note", {}, "residual / u");
  const element = svg("g", "", { "aria-hidden": "true" });
  element.append(within, zero, stems, dots, supposed, pointed, labels, title);
  const swarm = swarmLayer();
  const changed = changeDetector();
  let limit = 2;

  function draw(box: Box): void {
    const { frame, store } = stage;
    const { fit, used, rows, moved } = store.picture;
    const residuals = standIn(stage) ?? fit?.normalizedResiduals ?? new Float64Array(0);
    if (!store.inGesture) limit = limitFor(residuals);
    const edge = 1.15 * limit;
    const strip = frameOf({ x: frame.x.range, y: [-edge, edge] }, box);
    const middle = px(strip.y.pixel(0));
    const place = (i: number) => ({
      x: px(strip.x.pixel(used.x[i])),
      y: px(strip.y.pixel(Math.max(-edge, Math.min(edge, residuals[i])))),
    });
    const seen = (i: number) =>
      i >= 0 && used.x[i] >= frame.x.range[0] && used.x[i] <= frame.x.range[1];
    const index = stage.pointed < 0 || !residuals.length ? -1 : rows.indexOf(stage.pointed);
    set(pointed, { d: seen(index) ? ring(6)(place(index)) : "" });
    if (!changed(frame, residuals, limit)) return;

    const [top, width] = [strip.y.pixel(1), box.right - box.left];
    set(within, { x: box.left, y: px(top), width, height: px(2 * (middle - top)) });
    set(zero, { d: `M${box.left} ${middle}H${box.right}` });
    set(title, { x: 2, y: box.top - 6 });
    children(labels, 3, () => svg("text")).forEach((text, i) => {
      const value = (i - 1) * limit;
      set(text, { x: box.left - 8, y: px(strip.y.pixel(value) + 4) });
      write(text, formatNumber(value, 1));
    });

    const many = residuals.length > MANY;
    show(swarm.element, many);
    if (many) swarm.draw(strip, used.x, residuals);
    const isMoved = new Set(many ? [] : moved);
    let [plain, other, lines] = ["", "", ""];
    for (let i = 0; i < residuals.length && !many; i++) {
      if (!seen(i)) continue;
      const at = place(i);
      if (isMoved.has(rows[i]) || rows[i] >= store.shown.measured.x.length) other += dot(at);
      else plain += dot(at);
      if (residuals.length <= 60) lines += `M${at.x} ${middle}V${at.y}`;
    }
    element.classList.toggle("eiv-crowded", residuals.length > CROWD);
    set(dots, { d: plain });
    set(supposed, { d: other });
    set(stems, { d: lines });
  }
  return { element, canvas: swarm.element, draw };
}
