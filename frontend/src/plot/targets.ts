// The elements that take the focus and that a screen reader names, and the handles of the bars.

import { changeDetector, children, set, svg } from "./dom";
import { inside, px } from "./frame";
import { centreOf, handlesOf, REACH } from "./hits";
import { countOf, FIELDS, isPoint, type Scene, type Series, type Spot } from "./scene";
import { segment } from "./shapes";
import { MANY, type Stage } from "./stage";
import { coordinate, pointName } from "./words";

// With more points than this Tab stops at one of them, or nobody would get past the plot.
const TAB_STOPS = 30;

const label = (scene: Scene, spot: Spot) =>
  `${pointName(scene, spot)}: ${coordinate(scene, spot, "x")}, ${coordinate(scene, spot, "y")}`;

/** The points of all series if they are few, or else of the active one, or else none. */
function spotsOf(scene: Scene): Spot[] {
  const isFew = countOf(scene) <= MANY;
  return scene.series.flatMap(({ points: { x } }, series) => {
    const isListed = isFew || (series === scene.active && x.length <= MANY);
    return isListed ? Array.from(x, (_, row) => ({ series, row })) : [];
  });
}

export function targetsLayer(stage: Stage) {
  const group = svg("g", "targets", { "data-jp-suppress-context-menu": true });
  const leads = svg("path", "leads");
  const handles = svg("g", "handles", { "aria-hidden": "true" });
  const element = svg("g", "", {}, leads, handles, group);
  const [changed, listChanged, frameChanged, wordsChanged] = [0, 1, 2, 3].map(changeDetector);
  let targets: SVGCircleElement[] = [];
  let spots: Spot[] = [];
  let placed: Series[] = [];
  let named: Series[] = [];
  /** The row that the keyboard is at. Among very many points, one element stands for it. */
  let cursor = 0;

  function list(scene: Scene): void {
    const isMany = stage.store.series.points.x.length > MANY;
    const counts = scene.series.map(({ points }) => points.x.length).join();
    if (!listChanged(counts, countOf(scene) > MANY && scene.active, isMany && cursor)) return;
    const focused = targets.indexOf(group.querySelector(":focus") as SVGCircleElement);
    spots = isMany ? [{ series: scene.active, row: cursor }] : spotsOf(scene);
    targets = children(group, spots.length, () =>
      svg("circle", "target", { r: REACH, role: "button" }),
    );
    if (focused >= targets.length) (targets.at(-1) ?? group.ownerSVGElement)?.focus();
  }

  function drawTargets(): void {
    const { frame, store } = stage;
    const scene = store.shown;
    if (!isPoint(store.series, cursor)) {
      cursor = Math.max(0, store.series.points.x.findIndex(Number.isFinite));
    }
    list(scene);
    const moveAll = frameChanged(frame, spots);
    // Names are left until a gesture ends, as a slider would change a thousand of them each frame.
    const rename = !store.inGesture;
    const renameAll = rename && wordsChanged(spots, JSON.stringify([scene.names, scene.style]));
    const selected = new Set(rename ? scene.selection : []);
    const isOneStop = countOf(scene) > TAB_STOPS;

    targets.forEach((target, i) => {
      const spot = spots[i];
      const { row } = spot;
      const now = scene.series[spot.series];
      const differs = (then: Series | undefined, fields: readonly (typeof FIELDS)[number][]) =>
        fields.some((field) => then?.points[field][row] !== now.points[field][row]);
      if (moveAll || differs(placed[spot.series], ["x", "y"])) {
        const at = centreOf(stage, spot);
        const exists = !Number.isNaN(at.x + at.y);
        const events = inside(frame, at) ? null : "none";
        set(target, { "data-point": row, hidden: !exists, "pointer-events": events });
        if (exists) set(target, { cx: px(at.x), cy: px(at.y) });
      }
      if (!rename) return;
      const isActive = spot.series === scene.active;
      set(target, {
        "data-series": scene.series.length > 1 && now.name,
        tabindex: !isOneStop || (isActive && row === cursor) ? 0 : -1,
        "aria-pressed": String(isActive && selected.has(row)),
      });
      const then = named[spot.series];
      const keys = ["name", "measured", "range"] as const;
      const isOther = keys.some((key) => then?.[key] !== now[key]) || differs(then, FIELDS);
      if (renameAll || isOther || then.leftOut.get(row) !== now.leftOut.get(row)) {
        set(target, { "aria-label": label(scene, spot) });
      }
    });
    placed = scene.series;
    if (rename) named = scene.series;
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
    set(leads, { d: grips.map((grip) => segment(centreOf(stage, grip), grip.at)).join("") });
  }

  function draw(): void {
    const { shown, inGesture } = stage.store;
    if (changed(stage.frame, shown, inGesture, cursor)) drawTargets();
    drawHandles();
  }

  return {
    element,
    draw,
    /** The point that an element stands for. */
    spotOf: (target: EventTarget | null): Spot | null =>
      spots[targets.indexOf(target as SVGCircleElement)] ?? null,
    /** A row of the active series. */
    focus(row: number): void {
      cursor = row;
      draw();
      const { active } = stage.store.shown;
      const index = spots.findIndex((spot) => spot.series === active && spot.row === row);
      targets[index]?.focus({ preventScroll: true });
    },
  };
}

export type Targets = ReturnType<typeof targetsLayer>;
