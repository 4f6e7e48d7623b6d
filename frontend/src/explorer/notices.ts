// The fit's warnings, or why there is no fit. Pointing at a warning stresses its points.

import { children, html, set, write } from "../plot/dom";
import { select } from "../plot/drags";
import { type Stage, standIn } from "../plot/stage";

/** The last warnings stay, dimmed, until Python has answered an edit. */
export function noticesOf(stage: Stage) {
  const element = html("div", "notices", { role: "group", "aria-label": "Warnings" });
  let notices: { message: string; points: number[]; code: string }[] = [];

  function make(index: number): HTMLElement {
    const item = html("button", "notice", { type: "button" });
    const stress = (points: number[]) => {
      stage.stressed = points;
      stage.redraw();
    };
    for (const type of ["pointerenter", "focus"]) {
      item.addEventListener(type, () => stress(notices[index]?.points ?? []));
    }
    for (const type of ["pointerleave", "blur"]) {
      item.addEventListener(type, () => queueMicrotask(() => stress([])));
    }
    item.addEventListener("click", () => select(stage, notices[index].points));
    return item;
  }

  function draw(): void {
    const { shown: scene, picture } = stage.store;
    const stale = !scene.confirmed && !picture.refusal;
    notices = standIn(stage) ? [] : scene.warnings;
    if (picture.refusal) {
      const message = picture.rows.length ? picture.refusal : "";
      notices = message ? [{ code: "no_fit", message, points: [] }] : [];
    }
    element.classList.toggle("eiv-stale", stale);
    children(element, notices.length, make).forEach((item, i) => {
      write(item, notices[i].message);
      set(item, { "data-warning": notices[i].code });
    });
  }
  return { element, draw };
}
