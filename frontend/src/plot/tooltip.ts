// A point's numbers, and where on the line the fit believes that it truly lies.

import { valueAt } from "../twin/line";
import { children, html, set, show, svg, write } from "./dom";
import { inside, pixelOf } from "./frame";
import { isPoint } from "./scene";
import { ring, segment } from "./shapes";
import { type Stage, standIn } from "./stage";
import { coordinate, number, pair, pointName } from "./words";

const GAP = 16;

export function tooltipLayer(stage: Stage) {
  const element = html("div", "tooltip", { "aria-hidden": "true" });
  const adjusted = svg("path", "adjusted");
  let size = [0, 0];

  function draw(): void {
    const { frame, store, pointed: row } = stage;
    const { shown: scene, picture } = store;
    const at = pixelOf(frame, scene.points, row);
    const visible = isPoint(scene, row) && inside(frame, at);
    show(element, visible);
    set(adjusted, { d: "" });
    if (!visible) return;

    const lines = [pointName(scene, row), coordinate(scene, row, "x"), coordinate(scene, row, "y")];
    if (scene.points.rho[row]) lines.push(`ρ = ${number(scene, scene.points.rho[row], 2)}`);
    const index = picture.rows.indexOf(row);
    // During a drag the eye is on the readouts, and a short note hides less of the plot.
    if (picture.fit && index >= 0 && !standIn(stage) && !store.inGesture) {
      const x = picture.fit.adjustedX[index];
      const y = valueAt(picture.fit, x);
      const [textX, textY] = [frame.x.rounded(x), frame.y.rounded(y)].map((value) =>
        pair(scene, value, 0),
      );
      const residual = number(scene, picture.fit.normalizedResiduals[index], 2);
      lines.push(`adjusted to (${textX}${scene.style.decimal === "," ? ";" : ","} ${textY})`);
      lines.push(`residual ${residual} u`);
      const onLine = { x: frame.x.pixel(x), y: frame.y.pixel(y) };
      set(adjusted, { d: segment(at, onLine) + ring(3)(onLine) });
    }
    children(element, lines.length, () => html("div")).forEach((line, i) => {
      write(line, lines[i]);
    });
    // Measuring forces a layout, which a drag has no time for.
    if (!store.inGesture) size = [element.offsetWidth, element.offsetHeight];
    const [width, height] = size;
    // In the corner that faces away from the line, as far as the plot has room.
    const overLine = (picture.fit?.normalizedResiduals[index] ?? 0) > 0;
    const above = overLine && at.y - GAP > height;
    const rising = (picture.result?.slope ?? 0) >= 0;
    const wanted = rising === overLine ? at.x - width - GAP : at.x + GAP;
    const x = Math.round(Math.max(0, Math.min(wanted, frame.right - width)));
    const y = Math.round(above ? at.y - GAP - height : at.y + GAP);
    set(element, { style: `transform:translate(${x}px,${y}px)` });
  }
  return { element, adjusted, draw };
}
