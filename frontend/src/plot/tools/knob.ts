// A round handle of a tool, which the arrow keys move too.

import { set, svg } from "../dom";
import { type Place, px } from "../frame";
import { REACH } from "../hits";
import { stepOf } from "../keyboard";

export function knobOf(label: string, moveTo: (to: Place) => void, done: () => void) {
  const target = svg("circle", "target", {
    r: REACH,
    tabindex: 0,
    role: "button",
    "aria-label": label,
  });
  const element = svg("g", "knob", {}, svg("circle", "handle", { r: 6.5 }), target);
  const knob = {
    element,
    at: { x: 0, y: 0 },
    focus: () => target.focus({ preventScroll: true }),
    place(at: Place): void {
      knob.at = at;
      set(element, { transform: `translate(${px(at.x)} ${px(at.y)})` });
    },
  };
  target.addEventListener("keydown", (event) => {
    const step = stepOf(event);
    if (!step) return;
    event.preventDefault();
    moveTo({ x: knob.at.x + step.x, y: knob.at.y + step.y });
    done();
  });
  return knob;
}
