// What the plot's layers and its gestures know of each other.

import type { Frame, Place } from "./frame";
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

/** A mode that takes over the pointer, such as reading a value off the line. */
export interface Tool {
  layer: SVGElement;
  hint: string;
  draw(): void;
  press(at: Place): Drag | null;
  /** The residuals from another line, which then stands in for the fit. */
  residuals?(): Float64Array | null;
}

/** Lines that a tab has put on the plot. */
export interface Guides {
  lines: { label: string; slope: number; intercept: number }[];
  methods: string[];
}

export interface Stage {
  store: Store;
  viewport: Viewport;
  frame: Frame;
  /** A tool, or what a drag does: "move" takes points, and the other two never do. */
  mode: Tool | "move" | "select" | "pan";
  guides: Guides;
  /** The point whose numbers are shown, or −1. */
  pointed: number;
  /** The points of the warning under the pointer. */
  stressed: number[];
  /** False in a report, where nothing may alter the measured result. */
  canLeaveOut: boolean;
  redraw(): void;
}

export const toolOf = ({ mode }: Stage) => (typeof mode === "string" ? null : mode);

/** The residuals of the tool's own line, while the fit is hidden. */
export const standIn = (stage: Stage) => toolOf(stage)?.residuals?.() ?? null;
