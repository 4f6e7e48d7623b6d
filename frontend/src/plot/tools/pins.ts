// The pinned fits, each by its first free parameter.

import { button, children, html, icon, onEntered, set, show, write } from "../dom";
import { comparable } from "../lines";
import { pinStyle, sample } from "../looks";
import type { Pin, Scene } from "../scene";
import { isFitHidden, type Piece, type Stage } from "../stage";
import { pair } from "../words";

function leadOf(scene: Scene, { fit, model }: Pin): string {
  const index = Math.max(
    0,
    model.parameters.findIndex(({ fixed }) => !fixed),
  );
  const { name, unit } = model.parameters[index] ?? {};
  return fit ? `${name} ${pair(scene, fit.values[index], fit.us[index], unit)}` : "no fit";
}

export function pinsOf(stage: Stage): Piece {
  const { store } = stage;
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
      const surface = element.closest(".eiv-board")?.querySelector<SVGElement>(".eiv-surface");
      surface?.focus({ preventScroll: true });
      store.commit({ kind: "unpin", name: pinned() });
    });
    return html("div", "pin", {}, sample(), name, html("span", "remark"), remove, html("span"));
  }

  function draw(): void {
    const scene = store.shown;
    show(element, scene.pins.length > 0 && !isFitHidden(stage));
    children(element, scene.pins.length, make).forEach((row, i) => {
      const [swatch, name, remark, remove, value] = row.children;
      const pin = scene.pins[i];
      set(swatch, { style: pinStyle(i) });
      if (!name.matches(":focus") && !store.pending) (name as HTMLInputElement).value = pin.name;
      set(remove, { "aria-label": `Remove ${pin.name}`, title: "Remove" });
      write(value, leadOf(scene, pin));
      const kind = pin.whatIf ? "what-if" : "measured";
      const parts = [pin.method, comparable(pin, scene) ? kind : "other axes"];
      write(remark, parts.filter(Boolean).join(", "));
    });
  }
  return { element, draw };
}
