// What the plot's layers and its gestures know of each other.

import type { Frame, Place } from "./frame";
import type { Spot } from "./scene";
import type { Store } from "./store";
import type { Viewport } from "./viewport";

/** With more points than this they are painted on a canvas, and have no elements of their own. */
export const MANY = 1000;
/** Caps and large dots would turn more points than this into a blot. */
export const CROWD = 150;

/** A gesture in progress. Places are in the plot's pixels. */
export interface Drag {
  move(to: Place, shift: boolean): void;
  /** `moved` is false for a click. */
  end(moved: boolean): void;
}

/** A mode that draws on the plot, such as reading a value off the fit. */
export interface Tool {
  layer: SVGElement;
  hint: string;
  start(): void;
  draw(): void;
  /** Where this is given, the tool takes over the pointer. */
  press?(at: Place): Drag | null;
  /** The residuals from the tool's own curve, to be shown in place of the fit's. */
  residuals?(): Float64Array | null;
  hidesFit?(): boolean;
}

/** What the host has put on the plot. `methods` are names in the scene's `methods`. */
export interface Guides {
  lines: { label: string; slope: number; intercept: number }[];
  methods: string[];
  curves: { label: string; x: number[]; y: (number | null)[] }[];
}

export interface Stage {
  store: Store;
  viewport: Viewport;
  frame: Frame;
  /** A tool, or what a drag does: "move" takes points, and the other two never do. */
  mode: Tool | "move" | "select" | "pan";
  guides: Guides;
  /** The point whose numbers and handles are shown. */
  pointed: Spot | null;
  /** The points of the warning under the pointer. */
  stressed: number[];
  /** False in a report, where nothing may alter the measured result. */
  canAlter: boolean;
  /** Aborted when the plot leaves the page. */
  signal: AbortSignal;
  /** The id of the path that keeps a drawing within the axes. */
  clipId: string;
  redraw(): void;
  /** Tell a screen reader. */
  say(text: string): void;
  focusPoint(row: number): void;
}

/** A part of the board that is made of HTML. */
export interface Piece {
  element: HTMLElement;
  draw(): void;
}

export const toolOf = ({ mode }: Stage) => (typeof mode === "string" ? null : mode);

export const isFitHidden = (stage: Stage) => toolOf(stage)?.hidesFit?.() ?? false;

export const takesPoints = ({ mode }: Stage) =>
  typeof mode === "string" ? mode === "move" : !mode.press;

export function enter(stage: Stage, mode: Stage["mode"]): void {
  stage.mode = mode;
  toolOf(stage)?.start();
  stage.redraw();
}
