// The plot beside its readouts and sliders: what the workspace and an exported report share.

import "./theme.css";
import "./plot.css";
import "./board.css";
import type { OnAxis } from "./axes";
import { html, set, uniqueId, write } from "./dom";
import { frameOf } from "./frame";
import { undoKey } from "./keyboard";
import { plotOf } from "./plot";
import { readoutsOf, spoken, stateBadgeOf } from "./readouts";
import { seriesKeyOf } from "./seriesKey";
import { slidersOf } from "./sliders";
import { isFitHidden, type Piece, type Stage } from "./stage";
import type { Store } from "./store";
import { Viewport } from "./viewport";

/** What a host puts above the plot, under it, and in the side column around the readouts. */
export type Extras = Partial<Record<"above" | "under" | "before" | "after", Piece[]>>;

export interface BoardOptions {
  signal: AbortSignal;
  /** Whether gestures may alter the measured result, as they must not in a report. */
  canAlter: boolean;
  onAxis?: OnAxis;
  extrasFor(stage: Stage): Extras;
}

function followUndoKeys(root: HTMLElement, store: Store): void {
  root.addEventListener("keydown", (event) => {
    const action = undoKey(event);
    if (!action || (event.target as Element).matches(":read-write")) return;
    event.preventDefault();
    store[action]();
  });
}

/** Fills `host`. */
export function mountBoard(host: Element, store: Store, options: BoardOptions) {
  const { signal } = options;
  const viewport = new Viewport();
  const live = html("p", "spoken", { role: "status", "aria-live": "polite" });
  const stage: Stage = {
    store,
    viewport,
    frame: frameOf(viewport.extent, { left: 0, right: 1, top: 0, bottom: 1 }),
    mode: "move",
    guides: { lines: [], methods: [], curves: [] },
    pointed: null,
    stressed: [],
    canAlter: options.canAlter,
    signal,
    clipId: uniqueId(),
    redraw,
    focusPoint: (row) => plot.focusPoint(row),
    say: (text) => write(live, text),
  };
  const plot = plotOf(stage, options.onAxis);
  const { above = [], under = [], before = [], after = [] } = options.extrasFor(stage);
  const state = stateBadgeOf(stage);
  const results = [seriesKeyOf(stage), readoutsOf(stage)];
  const controls = [slidersOf(stage), ...after];
  const group = (name: string, pieces: Piece[]) =>
    html("div", name, {}, ...pieces.map((piece) => piece.element));
  const side = html(
    "div",
    "side",
    {},
    html("div", "head", {}, state.element),
    html(
      "div",
      "scroller",
      {},
      group("results", results),
      group("controls", [...before, ...controls]),
    ),
  );
  const layout = html(
    "div",
    "layout",
    {},
    group("above", above),
    plot.element,
    group("under", under),
    side,
  );
  const root = html("div", "board", {}, layout, live);
  root.classList.add("eiv");

  function redraw(): void {
    root.classList.toggle("eiv-supposing", store.picture.whatIf);
    root.classList.toggle("eiv-several", store.shown.series.length > 1);
    set(root, { "data-confirmed": String(!store.pending && store.scene.confirmed !== null) });
    for (const piece of [...above, plot, state, ...results, ...before, ...controls, ...under])
      piece.draw();
  }

  // After an edit whose outcome only Python knows, the result is spoken when that arrives.
  let edited = false;
  host.append(root);
  store.listen((cause) => {
    redraw();
    // An edit elsewhere in the workspace changes the result too.
    edited ||= cause === "edit" || Boolean(host.closest(".eiv:focus-within"));
    if (!edited || store.inGesture || isFitHidden(stage)) return;
    stage.say(`${spoken(store.shown, store.picture)} ${store.note}`.trim());
  }, signal);
  plot.measure();
  followUndoKeys(root, store);
  signal.addEventListener("abort", () => root.remove());
  return { root, stage };
}
