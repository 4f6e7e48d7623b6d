// The key to several series. Pressing a name makes that series the one that the readouts speak of.

import { button, children, html, set, show, svg, write } from "./dom";
import { colourStyle, markerOf } from "./looks";
import type { Piece, Stage } from "./stage";
import { word } from "./words";

export function seriesKeyOf({ store }: Stage): Piece {
  const element = html("div", "key", { role: "group" });

  function make(index: number): HTMLElement {
    const marker = svg("path", "", { d: markerOf(index, 4)({ x: 7, y: 7 }) });
    const swatch = svg("svg", "", { width: 14, height: 14, "aria-hidden": "true" }, marker);
    const made = button(swatch, () => store.activate(index));
    made.append(html("span"));
    return made;
  }

  function draw(): void {
    const scene = store.shown;
    const count = scene.series.length > 1 ? scene.series.length : 0;
    show(element, count > 0);
    set(element, { "aria-label": word(scene, "series") });
    children(element, count, make).forEach((item, index) => {
      const { name } = scene.series[index];
      const pressed = String(index === scene.active);
      set(item, { style: colourStyle(scene, index), "aria-pressed": pressed, title: name });
      write(item.children[1], name);
    });
  }
  return { element, draw };
}
