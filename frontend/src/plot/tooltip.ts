// A point's numbers, and where on the fit it is believed truly to lie.

import { children, html, set, show, svg, write } from "./dom";
import { clamped, inside } from "./frame";
import { centreOf } from "./hits";
import { ring, segment } from "./shapes";
import { isFitHidden, type Stage } from "./stage";
import { coordinate, number, placeText, pointName, word } from "./words";

const GAP = 16;

export function tooltipLayer(stage: Stage) {
  const element = html("div", "tooltip", { "aria-hidden": "true" });
  const adjusted = svg("path", "adjusted");
  let size = [0, 0];

  function draw(): void {
    const { frame, store, pointed } = stage;
    const scene = store.shown;
    const at = pointed && scene.series[pointed.series] && centreOf(stage, pointed);
    const visible = at && inside(frame, at);
    show(element, Boolean(visible));
    set(adjusted, { d: "" });
    if (!visible) return;

    const { fit, rows } = store.picture.each[pointed.series];
    const rho = scene.series[pointed.series].points.rho[pointed.row];
    const lines = [
      pointName(scene, pointed),
      coordinate(scene, pointed, "x"),
      coordinate(scene, pointed, "y"),
    ];
    if (rho) lines.push(`ρ = ${number(scene, rho, 2)}`);
    const index = rows.indexOf(pointed.row);
    const residual = fit?.normalizedResiduals[index] ?? 0;
    // During a drag the eye is on the readouts, and a short note hides less of the plot.
    if (fit && index >= 0 && !isFitHidden(stage) && !store.inGesture) {
      const x = fit.adjustedX[index];
      const y = fit.at(x);
      const times = number(scene, Math.abs(residual) < 1e-6 ? 0 : Math.abs(residual), 2);
      const place = placeText(scene, [frame.x.rounded(x), frame.y.rounded(y)]);
      lines.push(word(scene, residual < 0 ? "point.below" : "point.above", { times }));
      lines.push(word(scene, "point.adjusted", { place }));
      const onFit = { x: frame.x.towards(x), y: frame.y.towards(y) };
      set(adjusted, { d: segment(at, onFit) + ring(3)(onFit) });
    }
    children(element, lines.length, () => html("div")).forEach((line, i) => {
      write(line, lines[i]);
    });
    // Measuring forces a layout, which a drag has no time for.
    if (!store.inGesture) size = [element.offsetWidth, element.offsetHeight];
    const [width, height] = size;
    // In the corner that faces away from the fit, as far as the plot has room.
    const isOver = residual > 0;
    const isRising = (fit?.slopeAt(frame.x.value(at.x)) ?? 0) >= 0;
    const fitsLeft = at.x - GAP >= width;
    const fitsRight = at.x + GAP + width <= frame.right;
    const toLeft = fitsLeft && (!fitsRight || isRising === isOver);
    const x = clamped(
      toLeft ? at.x - width - GAP : at.x + GAP,
      0,
      Math.max(0, frame.right - width),
    );
    // Where it cannot stand aside, it stands clear of the handle.
    const gap = fitsLeft || fitsRight ? GAP : 2.3 * GAP;
    const above = at.y - gap > height && (isOver || at.y + gap + height > frame.bottom + 70);
    const y = above ? at.y - gap - height : at.y + gap;
    const [shiftX, shiftY] = [toLeft ? "-100%" : "0", above ? "-100%" : "0"];
    const corner = `${Math.round(toLeft ? x + width : x)}px,${Math.round(above ? y + height : y)}px`;
    set(element, { style: `transform:translate(${corner}) translate(${shiftX},${shiftY})` });
  }
  return { element, adjusted, draw };
}
