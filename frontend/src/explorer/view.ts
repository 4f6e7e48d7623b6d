// The View menu: all that the plain view leaves out.

import type { Board } from "../plot/board";
import { button, html, uniqueId } from "../plot/dom";
import { addPoint, fitToView, middleOf, zoom } from "../plot/drags";
import type { View } from "../plot/scene";
import type { Tool } from "../plot/stage";
import { METHOD_NAMES } from "../plot/words";
import { choice, menuOf, section } from "./menu";

const LEVELS = [0.68, 0.9, 0.95, 0.99];

export type Modes = [label: string, mode: Board["mode"] | (Tool & { start(): void })][];

export function enter(board: Board, mode: Modes[number][1]): void {
  board.mode = mode;
  if (typeof mode !== "string" && "start" in mode) mode.start();
  board.redraw();
}

export function viewMenu(board: Board, modes: Modes, signal: AbortSignal) {
  const { store } = board;
  const change = (changes: Partial<View>) =>
    store.commit({ kind: "view", view: { ...store.scene.view, ...changes } });

  const [modeGroup, levelGroup] = [uniqueId(), uniqueId()];
  const modeChoices = modes.map(([label, mode]) => {
    const made = choice(label, () => enter(board, mode), modeGroup);
    // Arrow keys click too, with no position, and must be free to pass through the choices.
    made.input.addEventListener("click", (event) => event.clientX && menu.close());
    return made;
  });
  const levels = LEVELS.map((level) =>
    choice(`${Math.round(100 * level)} %`, () => change({ bandLevel: level }), levelGroup),
  );
  const methods = Object.keys(METHOD_NAMES);
  const overlays = methods.map((name) =>
    choice(METHOD_NAMES[name], (wanted) => {
      const kept = (each: string) =>
        each === name ? wanted : store.scene.view.overlays.includes(each);
      change({ overlays: methods.filter(kept) });
    }),
  );
  const pins = choice("Pins", (wanted) => change({ pins: wanted }));
  const origin = choice("Through the origin", (wanted) =>
    store.commit({ kind: "configure", settings: { through: wanted ? [0, 0] : null } }),
  );
  const add = button("Add a point", () => {
    menu.close();
    enter(board, "move");
    board.focusPoint(addPoint(board, middleOf(board)));
  });
  const zooming = [
    button("+", () => zoom(board, 2 / 3), {
      "aria-label": "Zoom in",
      title: "Zoom in (Ctrl + wheel)",
    }),
    button("−", () => zoom(board, 3 / 2), { "aria-label": "Zoom out", title: "Zoom out" }),
    button("Fit all", () => fitToView(board)),
  ];

  const elements = (choices: { element: HTMLElement }[]) => choices.map((each) => each.element);
  const column = (...sections: HTMLElement[]) => html("div", "", {}, ...sections);
  const menu = menuOf(
    "View",
    signal,
    column(
      section("Mode", ...elements(modeChoices)),
      section("Zoom", html("div", "row", {}, ...zooming)),
      section("What-if", add),
    ),
    column(
      section("Line", origin.element),
      section("Band", html("div", "pairs", {}, ...elements(levels))),
      section("Show also", html("div", "pairs", {}, ...elements([...overlays, pins]))),
    ),
  );

  function draw(): void {
    const { view, settings } = store.shown;
    const check = (choices: { input: HTMLInputElement }[], test: (i: number) => boolean) => {
      for (const [i, { input }] of choices.entries()) input.checked = test(i);
    };
    check(modeChoices, (i) => modes[i][1] === board.mode);
    check(levels, (i) => LEVELS[i] === view.bandLevel);
    check(overlays, (i) => view.overlays.includes(methods[i]));
    pins.input.checked = view.pins;
    origin.input.checked = settings.through?.every((at) => at === 0) ?? false;
  }
  return { element: menu.element, draw };
}
