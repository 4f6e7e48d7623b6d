// The two brackets on the x axis, between which the active series is fitted.

import { changeDetector, set, show, svg } from "./dom";
import { editing } from "./drags";
import { clamped, type Place, px, type Range, rangeOf } from "./frame";
import { REACH } from "./hits";
import { stepOf } from "./keyboard";
import { colourStyle } from "./looks";
import type { Limits } from "./scene";
import { type Drag, type Stage, takesPoints } from "./stage";
import { pair } from "./words";

const HEIGHT = 22;
const LABELS = ["Start of the fitted range", "End of the fitted range"];

/** The range with one end changed, or null once both are open. */
export function withEnd(range: Limits | null, end: number, value: number | null): Limits | null {
  const limits: Limits = [range?.[0] ?? null, range?.[1] ?? null];
  limits[end] = value;
  return limits.some((limit) => limit !== null) ? limits : null;
}

export function bracketsLayer(stage: Stage) {
  const { store } = stage;
  const brackets = LABELS.map((label, end) => {
    const arm = end ? -6 : 6;
    const target = svg("rect", "target", {
      x: -REACH,
      y: -HEIGHT - 2,
      width: 2 * REACH,
      height: HEIGHT + 4,
      tabindex: 0,
      role: "slider",
      "aria-label": label,
      "data-bracket": end ? "high" : "low",
    });
    target.append(svg("title", "", {}, "Drag to fit only a part of the points"));
    const outline = svg("path", "", { d: `M${arm} ${-HEIGHT}H0V-2H${arm}` });
    return { target, element: svg("g", "bracket", {}, outline, target) };
  });
  const hairlines = svg("path", "hairlines");
  const element = svg("g", "", {}, hairlines, ...brackets.map((each) => each.element));
  const spreadChanged = changeDetector();
  let spread: Range = [0, 1];

  /** An open end waits by the edge of the plot. */
  function pixelOf(end: number): number {
    const { left, right, x } = stage.frame;
    const limit = store.series.range?.[end] ?? (end ? Infinity : -Infinity);
    return clamped(x.towards(limit), left + 4, right - 4);
  }

  function drag(end: number, from: Place): Drag {
    const { frame } = stage;
    const { range } = store.series;
    const [start, other] = [pixelOf(end), pixelOf(1 - end)];
    const [stop, edge] = end ? [other + 4, frame.right - 4] : [other - 4, frame.left + 4];
    return editing(stage, (to) => {
      const pixel = clamped(start + to.x - from.x, stop, edge);
      const value = frame.x.rounded(frame.x.value(pixel));
      const holdsAll = end ? value >= spread[1] : value <= spread[0];
      return {
        kind: "range",
        range: withEnd(range, end, pixel === edge && holdsAll ? null : value),
      };
    });
  }

  brackets.forEach(({ target }, end) => {
    target.addEventListener("keydown", (event) => {
      const step = stepOf(event);
      if (!step) return;
      event.preventDefault();
      const moving = drag(end, { x: 0, y: 0 });
      moving.move({ x: 2 * (step.x - step.y), y: 0 }, false);
      moving.end(true);
    });
  });

  const isOffered = () => stage.canAlter && takesPoints(stage) && spread[0] < spread[1];

  function draw(): void {
    const { frame } = stage;
    const scene = store.shown;
    const { range, measured } = store.series;
    if (spreadChanged(measured.x)) spread = rangeOf(measured.x) ?? [0, 0];
    const closed = [0, 1].filter((end) => (range?.[end] ?? null) !== null);
    const seen = closed.map(pixelOf).filter((x) => x > frame.left + 4 && x < frame.right - 4);
    set(element, { style: colourStyle(scene, scene.active) });
    set(hairlines, { d: seen.map((x) => `M${px(x)} ${frame.top}V${frame.bottom}`).join("") });
    brackets.forEach(({ element, target }, end) => {
      const value = range?.[end] ?? spread[end];
      show(element, isOffered());
      element.classList.toggle("eiv-set", closed.includes(end));
      set(element, { transform: `translate(${px(pixelOf(end))} ${frame.bottom})` });
      set(target, {
        "aria-valuenow": value,
        "aria-valuemin": Math.min(value, spread[0]),
        "aria-valuemax": Math.max(value, spread[1]),
        "aria-valuetext": pair(scene, value, 0, scene.names.x.unit),
      });
    });
  }

  /** The bracket at a place, or −1. */
  function endAt({ x, y }: Place): number {
    const { bottom } = stage.frame;
    if (!isOffered() || y < bottom - HEIGHT - 4 || y > bottom + 6) return -1;
    const gaps = [0, 1].map((end) => Math.abs(pixelOf(end) - x));
    return Math.min(...gaps) <= REACH ? gaps.indexOf(Math.min(...gaps)) : -1;
  }

  function press(at: Place): Drag | null {
    const end = endAt(at);
    brackets[end]?.target.focus({ preventScroll: true });
    return end < 0 ? null : drag(end, at);
  }
  return { element, draw, endAt, press };
}

export type Brackets = ReturnType<typeof bracketsLayer>;
