// The View menu: all that the plain view leaves out.

import { button, changeDetector, html, uniqueId } from "../dom";
import { addPoint, fitToView, middleOf, zoom } from "../drags";
import { overlaysOf } from "../lines";
import type { View } from "../scene";
import { enter, type Piece, type Stage } from "../stage";
import { choice, menuOf, section } from "./menu";

const LEVELS = [0.68, 0.9, 0.95, 0.99];
const MODES = [
  ["Move points", "move"],
  ["Select several", "select"],
  ["Pan", "pan"],
] as const;

type Choices = ReturnType<typeof choice>[];

const elements = (choices: Choices) => choices.map((each) => each.element);

function check(choices: Choices, test: (i: number) => boolean): void {
  for (const [i, { input }] of choices.entries()) input.checked = test(i);
}

export function viewMenu(stage: Stage): Piece {
  const { store } = stage;
  const change = (view: Partial<View>) => store.commit({ kind: "view", view });

  const [modeGroup, levelGroup] = [uniqueId(), uniqueId()];
  const modes = MODES.map(([label, mode]) => {
    const made = choice(label, () => enter(stage, mode), modeGroup);
    // Arrow keys click too, with no position, and must be free to pass through the choices.
    made.input.addEventListener("click", (event) => event.clientX && menu.close());
    return made;
  });
  const levels = LEVELS.map((level) =>
    choice(`${Math.round(100 * level)} %`, () => change({ bandLevel: level }), levelGroup),
  );
  const pins = choice("Pins", (wanted) => change({ pins: wanted }));
  const add = button("Add a point", () => {
    menu.close();
    enter(stage, "move");
    stage.focusPoint(addPoint(stage, middleOf(stage)));
  });
  const zooming = [
    button("+", () => zoom(stage, 2 / 3), {
      "aria-label": "Zoom in",
      title: "Zoom in (Ctrl + wheel)",
    }),
    button("−", () => zoom(stage, 3 / 2), { "aria-label": "Zoom out", title: "Zoom out" }),
    button("Fit all", () => fitToView(stage)),
  ];

  const also = html("div", "pairs");
  const column = (...sections: HTMLElement[]) => html("div", "", {}, ...sections);
  const menu = menuOf(
    "View",
    stage.signal,
    column(
      section("Mode", ...elements(modes)),
      section("Zoom", html("div", "row", {}, ...zooming)),
      section("What-if", add),
    ),
    column(
      section("Band", html("div", "pairs", {}, ...elements(levels))),
      section("Show also", also),
    ),
  );
  const offerChanged = changeDetector();
  let overlays: Choices = [];

  function draw(): void {
    const { view } = store.shown;
    const offered = overlaysOf(store.shown);
    const names = offered.map(({ name }) => name);
    if (offerChanged(names.join())) {
      overlays = offered.map(({ name, label }) =>
        choice(label, (wanted) => {
          const kept = (each: string) =>
            each === name ? wanted : store.scene.view.overlays.includes(each);
          change({ overlays: names.filter(kept) });
        }),
      );
      also.replaceChildren(...elements([...overlays, pins]));
    }
    check(modes, (i) => MODES[i][1] === stage.mode);
    check(levels, (i) => LEVELS[i] === view.bandLevel);
    check(overlays, (i) => view.overlays.includes(names[i]));
    check([pins], () => view.pins);
  }
  return { element: menu.element, draw };
}
