// What tells series, and lines that are not the fit, apart: a colour, and a shape besides.

import { svg } from "./dom";
import type { Place } from "./frame";
import type { Scene } from "./scene";
import { ring } from "./shapes";

// Each stands out on white and on black, and none is near the colour of what-ifs.
const COLOURS = ["#2b78cc", "#d1397a", "#1b8f5c", "#9560d6", "#10889a", "#858514", "#70808f"];
const DASHES = ["7 4", "2 3", "10 3 2 3", "4 4", "14 4", "1 4"];

const polygon =
  (corners: number, radius: number, turn: number, dent = 1) =>
  (size: number) => {
    const places = Array.from({ length: corners }, (_, i) => {
      const angle = (2 * Math.PI * (i + turn)) / corners;
      const reach = size * radius * (i % 2 ? dent : 1);
      return [reach * Math.sin(angle), -reach * Math.cos(angle)];
    });
    const moves = places.map((place, i) =>
      place.map((at, axis) => (at - (places[i - 1]?.[axis] ?? 0)).toFixed(1)).join(" "),
    );
    const outline = `m${moves.join("l")}z`;
    return ({ x, y }: Place) => `M${x} ${y}${outline}`;
  };

const MARKERS = [
  ring,
  polygon(4, 1.3, 0.5),
  polygon(3, 1.45, 0),
  polygon(4, 1.35, 0),
  polygon(3, 1.45, 0.5),
  polygon(10, 1.6, 0, 0.5),
];

/** Null for a series that is alone, whose points are in ink and whose fit has the accent. */
export const colourOf = ({ series }: Scene, index: number) =>
  series.length > 1 ? COLOURS[index % COLOURS.length] : null;

export function colourStyle(scene: Scene, index: number): string | null {
  const colour = colourOf(scene, index);
  return colour && `--eiv-points:${colour};--eiv-accent:${colour}`;
}

export const markerOf = (index: number, size: number) => MARKERS[index % MARKERS.length](size);

export const dashes = (i: number) => `stroke-dasharray:${DASHES[i % DASHES.length]}`;
export const numbered = (i: number) => `stroke:var(--eiv-line-${i % 6});${dashes(i)}`;
export const pinStyle = (i: number) => `stroke:var(--eiv-line-${5 - (i % 6)});${dashes(i + 4)}`;

/** A short stretch of a line, for a key. */
export const sample = () =>
  svg(
    "svg",
    "sample",
    { width: 26, height: 8, "aria-hidden": "true" },
    svg("path", "", { d: "M0 4h26" }),
  );
