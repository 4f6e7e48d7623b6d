// The pinned fits, each compared with the one on the screen.

import type { Board, Piece } from "../plot/board";
import { button, children, html, onEntered, set, show, write } from "../plot/dom";
import { comparable, pinStyle, sample } from "../plot/lines";
import { change } from "../plot/readouts";
import { standIn } from "../plot/stage";
import { METHOD_NAMES, pair } from "../plot/words";
import { focusPlot } from "./keys";
import { icon } from "./menu";

export function pinsOf(board: Board): Piece {
  const { store } = board;
  const element = html("div", "pins", { role: "group", "aria-label": "Pins" });

  function make(index: number): HTMLElement {
    const pinned = () => store.scene.pins[index].name;
    const name = html("input", "field", {
      "aria-label": `Name of pin ${index + 1}`,
      maxlength: 80,
    });
    onEntered(name, () => {
      const to = name.value.trim();
      if (to && to !== pinned()) store.commit({ kind: "renamePin", name: pinned(), to });
      else name.value = pinned();
    });
    const remove = button(icon("M4 4l8 8m0-8l-8 8"), () => {
      // The row goes when Python answers, and would take the focus with it.
      focusPlot(element);
      store.commit({ kind: "unpin", name: pinned() });
    });
    return html("div", "pin", {}, sample(), name, html("span"), remove, html("span", "remark"));
  }

  function draw(): void {
    const { shown: scene, picture } = store;
    show(element, scene.pins.length > 0 && !standIn(board));
    children(element, scene.pins.length, make).forEach((row, i) => {
      const [swatch, name, value, remove, remark] = row.children;
      const pin = scene.pins[i];
      const { fit } = pin;
      set(swatch, { style: pinStyle(i) });
      if (name !== document.activeElement && scene.confirmed)
        (name as HTMLInputElement).value = pin.name;
      set(remove, { "aria-label": `Remove ${pin.name}`, title: "Remove" });
      write(value, fit ? pair(scene, fit.slope, fit.uSlope, pin.slopeUnit) : "no fit");
      const now = comparable(pin, scene) && picture.result;
      const steps = fit && now && change(scene, now.slope, fit.slope, fit.uSlope);
      const parts = [
        fit && METHOD_NAMES[fit.method],
        pin.whatIf ? "what-if" : "measured",
        comparable(pin, scene) ? steps && `slope now ${steps}` : "in other units",
      ];
      write(remark, parts.filter(Boolean).join(" · "));
    });
  }
  return { element, draw };
}
