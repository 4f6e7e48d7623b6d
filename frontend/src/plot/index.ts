// The plot with its tools, as the workspace mounts it.

import "./tools/tools.css";
import type { OnAxis } from "./axes";
import { mountBoard } from "./board";
import { html } from "./dom";
import type { Guides, Stage } from "./stage";
import type { Store } from "./store";
import { captionOf, keepOf, rangeFieldsOf, spreadOf } from "./tools/caption";
import { guessingTool } from "./tools/guessing";
import { pinsOf } from "./tools/pins";
import { readingTool } from "./tools/reading";
import { stripOf } from "./tools/strip";
import { trialTool } from "./tools/trial";

export type { Edit } from "./edits";
export { undoKey } from "./keyboard";
export { colourOf } from "./looks";
export { bareScene, type Parts, sketchedScene } from "./payload";
export type { Scene } from "./scene";
export type { Guides } from "./stage";
export { type SentEdit, Store } from "./store";

export interface PlotOptions {
  /** Takes the plot off the page. */
  signal: AbortSignal;
  /** Makes the axes' titles buttons, and is called when one is pressed. */
  onAxis?: OnAxis;
}

export interface Board {
  root: HTMLElement;
  /** An empty element at the start of the tools, for the menu of models. */
  slot: HTMLElement;
  /** Rings these points of the active series, until it is called with none. */
  stress(points: number[]): void;
  focusPoint(row: number): void;
  /** Draws further lines and curves, in place of the last ones. */
  show(guides: Partial<Guides>): void;
  /** Tells a screen reader. */
  say(text: string): void;
}

/** A button that hides itself would drop the focus, and the next Ctrl+Z would be the host's. */
function keepFocus(root: HTMLElement): void {
  root.addEventListener("click", ({ target }) => {
    const pressed = (target as Element).closest("button");
    if (!pressed || pressed.offsetParent) return;
    if (!pressed.matches(":focus") && document.activeElement !== document.body) return;
    root.querySelector<SVGElement>(".eiv-surface")?.focus({ preventScroll: true });
  });
}

/** Fills `host`, which needs a height. */
export function mountPlot(host: Element, store: Store, options: PlotOptions): Board {
  const slot = html("div", "slot");
  function extrasFor(stage: Stage) {
    const [reading, guessing, trial] = [readingTool(stage), guessingTool(stage), trialTool(stage)];
    const tools = { reading: reading.tool, guessing: guessing.tool, trial: trial.tool };
    return {
      above: [stripOf(stage, tools, slot)],
      under: [captionOf(stage)],
      before: [reading.panel, guessing.panel],
      after: [spreadOf(stage), keepOf(stage), rangeFieldsOf(stage), trial.panel, pinsOf(stage)],
    };
  }
  const { root, stage } = mountBoard(host, store, { ...options, canAlter: true, extrasFor });
  keepFocus(root);
  return {
    root,
    slot,
    focusPoint: stage.focusPoint,
    say: stage.say,
    stress(points) {
      stage.stressed = points;
      stage.redraw();
    },
    show(given) {
      const guides = { lines: [], methods: [], curves: [], ...given };
      if (JSON.stringify(guides) === JSON.stringify(stage.guides)) return;
      stage.guides = guides;
      stage.redraw();
    },
  };
}
