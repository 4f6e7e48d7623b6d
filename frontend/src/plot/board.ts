// The plot beside its readouts and sliders: what the explorer and an exported report share.

import "./theme.css";
import "./plot.css";
import "./board.css";
import { html, write } from "./dom";
import { frameOf } from "./frame";
import { plotOf } from "./plot";
import { readoutsOf } from "./readouts";
import { slidersOf } from "./sliders";
import { type Stage, standIn } from "./stage";
import type { Store } from "./store";
import { Viewport } from "./viewport";
import { spoken } from "./words";

export interface Piece {
  element: HTMLElement;
  draw(): void;
}

/** What a host puts above the plot, under it, and in the side column before and after the sliders. */
export type Extras = Partial<Record<"above" | "under" | "before" | "after", Piece[]>>;

export interface Board extends Stage {
  focusPoint(row: number): void;
  /** Tell a screen reader. */
  say(text: string): void;
}

function followUndoKeys(root: HTMLElement, store: Store): void {
  root.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const typing = (event.target as Element).matches(".eiv-field");
    if (!(event.ctrlKey || event.metaKey) || typing || (key !== "z" && key !== "y")) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) store.redo();
    else store.undo();
  });
}

export function boardOf(store: Store, signal: AbortSignal, extrasFor: (board: Board) => Extras) {
  const viewport = new Viewport();
  const live = html("p", "spoken", { role: "status", "aria-live": "polite" });
  const board: Board = {
    store,
    viewport,
    frame: frameOf(viewport.extent, { left: 0, right: 1, top: 0, bottom: 1 }),
    mode: "move",
    guides: { lines: [], methods: [] },
    pointed: -1,
    stressed: [],
    canLeaveOut: false,
    redraw,
    focusPoint: (row) => plot.focusPoint(row),
    say: (text) => write(live, text),
  };
  const plot = plotOf(board, signal);
  const { above = [], under = [], before = [], after = [] } = extrasFor(board);
  const side = [...before, readoutsOf(board), slidersOf(board), ...after];
  const elements = (pieces: Piece[]) => pieces.map((piece) => piece.element);
  const columns = html(
    "div",
    "columns",
    {},
    html("div", "main", {}, plot.element, ...elements(under)),
    html("div", "side", {}, ...elements(side)),
  );
  const root = html("div", "board", {}, ...elements(above), columns, live);
  root.classList.add("eiv");

  function redraw(): void {
    root.classList.toggle("eiv-supposing", store.picture.whatIf);
    for (const piece of [plot, ...side, ...above, ...under]) piece.draw();
  }

  // After an edit whose outcome only Python knows, the result is spoken when that arrives.
  let edited = false;
  store.listen((cause) => {
    redraw();
    // An edit in one of the explorer's tabs changes the result too.
    edited ||= cause === "edit" || Boolean(root.closest(".eiv-explorer:focus-within"));
    if (edited && !store.inGesture && !standIn(board))
      board.say(spoken(store.shown, store.picture));
  }, signal);
  followUndoKeys(root, store);
  return { root, board };
}
