// The strip under the plot: each residual of the active series, in units of its own uncertainty.

import { changeDetector, children, set, show, svg, write } from "./dom";
import { type Box, clamped, type Frame, px, rangeOf, Scale } from "./frame";
import { colourOf, colourStyle, markerOf } from "./looks";
import { isAdded } from "./scene";
import { dot, ring } from "./shapes";
import { CROWD, MANY, type Stage, toolOf } from "./stage";
import { swarmLayer } from "./swarm";
import { number, word } from "./words";

const NONE = new Float64Array(0);
const SPOT_CHECKS = 300;

/** A round number that the residuals stay within. */
function limitFor(residuals: Float64Array): number {
  const [low, high] = rangeOf(residuals) ?? [0, 0];
  const largest = Math.min(1e12, Math.max(2, -low, high));
  const decade = 10 ** Math.floor(Math.log10(largest));
  return decade * ([1, 2, 3, 5].find((step) => step * decade >= largest) ?? 10);
}

/** Whether a few in each hundred have moved by a visible amount. One dragged point has not. */
function looksOther(now: Float64Array, then: Float64Array, gain: number): boolean {
  if (now.length !== then.length) return true;
  const stride = Math.ceil(now.length / SPOT_CHECKS);
  let moved = 0;
  for (let i = 0; i < now.length; i += stride)
    if (Math.abs((now[i] - then[i]) * gain) > 0.25) moved++;
  return moved > 3;
}

export function residualsLayer(stage: Stage) {
  const within = svg("rect", "within");
  const zero = svg("path", "zero");
  const stems = svg("path", "stems");
  const dots = svg("path", "dots");
  const supposed = svg("path", "dots supposed");
  const pointed = svg("path", "selected");
  const labels = svg("g", "ticks", { "text-anchor": "end" });
  const title = svg("text", "note");
  const element = svg("g", "", { "aria-hidden": "true" });
  element.append(within, zero, stems, dots, supposed, pointed, labels, title);
  const swarm = swarmLayer();
  const [changed, limitChanged, swarmChanged] = [0, 1, 2].map(changeDetector);
  let limit = 2;
  let painted: Float64Array = NONE;

  function drawSwarm(strip: Frame, residuals: Float64Array): void {
    const { frame, store } = stage;
    const isOther = swarmChanged(frame, limit) || !store.inGesture;
    if (!isOther && !looksOther(residuals, painted, strip.y.gain)) return;
    const colour = colourOf(store.shown, store.shown.active);
    swarm.draw(strip, [{ x: store.picture.used.x, y: residuals, colour }]);
    painted = residuals;
  }

  function draw(box: Box): void {
    const { frame, store } = stage;
    const scene = store.shown;
    const { fit, used, rows, moved } = store.picture;
    const residuals = toolOf(stage)?.residuals?.() ?? fit?.normalizedResiduals ?? NONE;
    if (!store.inGesture && limitChanged(residuals)) limit = limitFor(residuals);
    const edge = 1.15 * limit;
    const strip = { ...box, x: frame.x, y: new Scale([-edge, edge], box.bottom, box.top) };
    const middle = px(strip.y.pixel(0));
    const place = (i: number) => ({
      x: px(strip.x.pixel(used.x[i])),
      y: px(strip.y.pixel(clamped(residuals[i], -edge, edge))),
    });
    const [low, high] = frame.x.range;
    const seen = (i: number) =>
      used.x[i] >= low && used.x[i] <= high && !Number.isNaN(residuals[i]);
    const row = stage.pointed?.series === scene.active ? stage.pointed.row : -1;
    const index = row < 0 || !residuals.length ? -1 : rows.indexOf(row);
    set(pointed, { d: seen(index) ? ring(6)(place(index)) : "" });
    if (!changed(frame, residuals, limit, store.inGesture, scene.active)) return;

    const [top, width] = [strip.y.pixel(1), box.right - box.left];
    set(element, { style: colourStyle(scene, scene.active) });
    set(within, { x: box.left, y: px(top), width, height: px(2 * (middle - top)) });
    set(zero, { d: `M${box.left} ${middle}H${box.right}` });
    set(title, { x: 2, y: box.top - 7 });
    write(title, word(scene, "residuals"));
    children(labels, 3, () => svg("text")).forEach((text, i) => {
      const value = (i - 1) * limit;
      set(text, { x: box.left - 8, y: px(strip.y.pixel(value) + 4) });
      write(text, number(scene, value, 1).replace(" × ", "×"));
    });

    const many = residuals.length > MANY;
    const crowded = residuals.length > CROWD;
    show(swarm.element, many);
    if (many) drawSwarm(strip, residuals);
    const marker = scene.series.length > 1 ? markerOf(scene.active, crowded ? 1.6 : 2.8) : dot;
    const isMoved = new Set(many ? [] : moved);
    let [plain, other, lines] = ["", "", ""];
    for (let i = 0; i < residuals.length && !many; i++) {
      if (!seen(i)) continue;
      const at = place(i);
      if (isMoved.has(rows[i]) || isAdded(store.series, rows[i])) other += marker(at);
      else plain += marker(at);
      if (residuals.length <= 60) lines += `M${at.x} ${middle}V${at.y}`;
    }
    element.classList.toggle("eiv-crowded", crowded);
    set(dots, { d: plain });
    set(supposed, { d: other });
    set(stems, { d: lines });
  }
  return { element, canvas: swarm.element, draw };
}
