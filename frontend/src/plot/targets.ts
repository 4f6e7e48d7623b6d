// The elements that take the focus and that a screen reader names, and the handles of the bars.

import { changeDetector, children, set, svg } from "./dom";
import { inside, pixelOf, px } from "./frame";
import { handlesOf, REACH } from "./hits";
import { FIELDS, isPoint, type Scene } from "./scene";
import { segment } from "./shapes";
import { MANY, type Stage } from "./stage";
import { coordinate, pointName } from "./words";

// With more points than this Tab stops at one of them, or nobody would get past the plot.
const TAB_STOPS = 30;

const label = (scene: Scene, row: number) =>
  `${pointName(scene, row)}: ${coordinate(scene, row, "x")}, ${coordinate(scene, row, "y")}`;

export function targetsLayer(stage: Stage) {
  const group = svg("g", "targets", { "data-jp-suppress-context-menu": true });
  const leads = svg("path", "leads");
  const handles = svg("g", "handles", { "aria-hidden": "true" });
  const element = svg("g", "", {}, leads, handles, group);
  const [frameChanged, wordsChanged] = [changeDetector(), changeDetector()];
  let targets: SVGCircleElement[] = [];
  let placed: Scene | undefined;
  let named: Scene | undefined;
  /** The point that the keyboard is at. Above MANY, one element stands for it. */
  let cursor = 0;

  const isMany = () => stage.store.shown.points.x.length > MANY;
  const differs = (other: Scene | undefined, row: number) =>
    FIELDS.some((field) => other?.points[field][row] !== stage.store.shown.points[field][row]);

  function drawTargets(): void {
    const { frame, store } = stage;
    const scene = store.shown;
    const count = scene.points.x.length;
    const many = isMany();
    if (!isPoint(scene, cursor)) cursor = Math.max(0, scene.points.x.findIndex(Number.isFinite));
    const focused = targets.indexOf(document.activeElement as SVGCircleElement);
    const make = () => svg("circle", "target", { r: REACH, role: "button" });
    if (targets.length !== (many ? 1 : count)) targets = children(group, many ? 1 : count, make);
    if (focused >= targets.length) (targets.at(-1) ?? group.ownerSVGElement)?.focus();

    const all = frameChanged(frame, many, many && cursor);
    // Names are left until a gesture ends, as a slider would change a thousand of them each frame.
    const rename = !store.inGesture;
    const words =
      rename && wordsChanged(scene.measured, scene.leftOut, scene.style, many && cursor);
    const selected = new Set(rename ? scene.selection : []);
    const [x, y] = [placed?.points.x, placed?.points.y];
    targets.forEach((target, i) => {
      const row = many ? cursor : i;
      if (all || x?.[row] !== scene.points.x[row] || y?.[row] !== scene.points.y[row]) {
        const at = pixelOf(frame, scene.points, row);
        const exists = isPoint(scene, row);
        const events = inside(frame, at) ? null : "none";
        set(target, { "data-point": !many && row, hidden: !exists, "pointer-events": events });
        if (exists) set(target, { cx: px(at.x), cy: px(at.y) });
      }
      if (!rename) return;
      const tabindex = count <= TAB_STOPS || row === cursor ? 0 : -1;
      set(target, { tabindex, "aria-pressed": String(selected.has(row)) });
      if (words || differs(named, row)) set(target, { "aria-label": label(scene, row) });
    });
    placed = scene;
    if (rename) named = scene;
  }

  function drawHandles(): void {
    const grips = handlesOf(stage);
    const make = () =>
      svg("g", "", {}, svg("circle", "target", { r: REACH }), svg("rect", "handle"));
    children(handles, grips.length, make).forEach((handle, i) => {
      const { axis, side, at } = grips[i];
      const [width, height] = axis === "x" ? [6, 14] : [14, 6];
      const name = `${axis}${side > 0 === (axis === "x") ? "+" : "-"}`;
      set(handle, { transform: `translate(${px(at.x)} ${px(at.y)})`, "data-handle": name });
      set(handle.children[1], { x: -width / 2, y: -height / 2, width, height, rx: 2 });
    });
    const centre = (row: number) => pixelOf(stage.frame, stage.store.shown.points, row);
    set(leads, { d: grips.map((grip) => segment(centre(grip.row), grip.at)).join("") });
  }

  const changed = changeDetector();

  function draw(): void {
    const { shown, inGesture } = stage.store;
    if (changed(stage.frame, shown, inGesture, cursor)) drawTargets();
    drawHandles();
  }

  return {
    element,
    draw,
    /** The point that an element stands for, or −1. */
    rowOf(target: EventTarget | null): number {
      const index = targets.indexOf(target as SVGCircleElement);
      return index >= 0 && isMany() ? cursor : index;
    },
    focus(row: number): void {
      cursor = row;
      draw();
      targets[isMany() ? 0 : row]?.focus({ preventScroll: true });
    },
  };
}

export type Targets = ReturnType<typeof targetsLayer>;
