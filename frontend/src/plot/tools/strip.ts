// The row of tools above the plot. What belongs to lines alone is absent for a curve.

import { button, enable, html, set, show } from "../dom";
import { enter, type Piece, type Stage, type Tool } from "../stage";
import { viewMenu } from "./view";

type Tools = Record<"reading" | "guessing" | "trial", Tool>;

export function stripOf(stage: Stage, tools: Tools, slot: HTMLElement): Piece {
  const { store } = stage;
  const isHeldAtOrigin = () => store.shown.settings.through?.every((at) => at === 0) ?? false;
  const origin = button("Through the origin", () =>
    store.commit({ kind: "through", through: isHeldAtOrigin() ? null : [0, 0] }),
  );
  const toggle = (label: string, tool: Tool) =>
    button(label, () => enter(stage, stage.mode === tool ? "move" : tool));
  const guess = toggle("Try your own line", tools.guessing);
  const trial = toggle("Try a curve by hand", tools.trial);
  set(trial, { "data-unfolds": "trying" });
  const read = toggle("Read a value off", tools.reading);
  const pin = button("Pin", () => store.commit({ kind: "pin" }), {
    title: "Keep this fit, to compare with and to report",
  });
  const reset = button("Reset", () => store.goBack("reset"), { title: "Drop the what-ifs" });
  const view = viewMenu(stage);
  const element = html("div", "strip", { role: "group", "aria-label": "Tools of the plot" });
  element.append(slot, origin, guess, trial, read, html("span", "gap"), pin, reset, view.element);

  function draw(): void {
    const { shown: scene, picture } = store;
    // A tool does not outlast the kind of model that it is for.
    if (stage.mode === (scene.isLine ? tools.trial : tools.guessing)) stage.mode = "move";
    show(origin, scene.isLine && scene.model.tree === null);
    show(guess, scene.isLine);
    show(trial, !scene.isLine && scene.model.parameters.some(({ fixed }) => !fixed));
    set(trial, { "aria-pressed": String(stage.mode === tools.trial) });
    set(origin, { "aria-pressed": String(isHeldAtOrigin()) });
    set(guess, { "aria-pressed": String(stage.mode === tools.guessing) });
    set(read, { "aria-pressed": String(stage.mode === tools.reading) });
    enable(guess, picture.result !== null || stage.mode === tools.guessing);
    enable(read, picture.result !== null || stage.mode === tools.reading);
    enable(pin, picture.result !== null);
    enable(reset, picture.whatIf);
    view.draw();
  }
  return { element, draw };
}
