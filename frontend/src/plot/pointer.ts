// Mouse, pen and fingers. The wheel alone, and a finger on empty space, still scroll the page.

import type { Brackets } from "./brackets";
import { set } from "./dom";
import * as drags from "./drags";
import { inside, type Place } from "./frame";
import { distance, type Grip, gripAt, handleAt, isOnTheWay, nearestPoint, REACH } from "./hits";
import type { Spot } from "./scene";
import { type Drag, type Stage, takesPoints } from "./stage";
import type { Targets } from "./targets";

const DOUBLE_TAP_MS = 400;

interface Press {
  id: number;
  from: Place;
  drag: Drag | null;
  moved: boolean;
}

export function followPointer(
  stage: Stage,
  surface: SVGSVGElement,
  targets: Targets,
  brackets: Brackets,
  box: Element,
) {
  const { store } = stage;
  const fingers = new Map<number, Place>();
  let press: Press | null = null;
  let lastTap = { time: Number.NEGATIVE_INFINITY, at: { x: 0, y: 0 } };
  let byTouch = false;

  function placeOf(event: MouseEvent): Place {
    const { left, top, width } = surface.getBoundingClientRect();
    // A slide show may scale the whole output.
    const scale = surface.clientWidth / width || 1;
    return { x: (event.clientX - left) * scale, y: (event.clientY - top) * scale };
  }

  function point(spot: Spot | null): void {
    if (spot?.series === stage.pointed?.series && spot?.row === stage.pointed?.row) return;
    stage.pointed = spot;
    stage.redraw();
  }

  function takePoint(spot: Spot, at: Place, adding: boolean): Drag {
    const { row } = spot;
    store.activate(spot.series);
    if (!adding && !store.scene.selection.includes(row)) store.select([row]);
    targets.focus(row);
    point(spot);
    const click = () => (adding ? drags.toggle(stage, row) : store.select([row]));
    return drags.movePoints(stage, drags.withItsGroup(stage, row), at, click);
  }

  function takeGrip({ series, row, axis, side }: Grip, at: Place): Drag {
    store.activate(series);
    store.select([row]);
    targets.focus(row);
    point({ series, row });
    return drags.resizeBar(stage, [row], axis, side, at);
  }

  function dragFor(event: PointerEvent, at: Place): Drag | null {
    const { mode, viewport, frame } = stage;
    const adding = event.shiftKey || event.ctrlKey || event.metaKey;
    const clear = () => adding || store.select([]);
    if (mode === "pan" || event.button === 1 || event.altKey) return drags.pan(stage, at, () => {});
    if (typeof mode !== "string" && mode.press) return mode.press(at);
    const spot = nearestPoint(stage, at);
    if (mode === "select") {
      const click = () => {
        if (!spot) return clear();
        store.activate(spot.series);
        drags.toggle(stage, spot.row);
      };
      return drags.boxSelect(stage, box, at, true, click);
    }
    if (spot) return takePoint(spot, at, adding);
    if (!handleAt(stage, at) && brackets.endAt(at) >= 0) return brackets.press(at);
    const grip = gripAt(stage, at);
    if (grip) return takeGrip(grip, at);
    if (!inside(frame, at)) return null;
    // A finger is wider than the reach of a mouse.
    const near = byTouch && nearestPoint(stage, at, 2 * REACH);
    if (near) return takePoint(near, at, false);
    if (byTouch) return null;
    if (viewport.steered && !adding) return drags.pan(stage, at, clear);
    return drags.boxSelect(stage, box, at, adding, clear);
  }

  function cursorAt(at: Place, spot: Spot | null): string {
    if (stage.mode === "pan") return "grab";
    if (!takesPoints(stage)) return stage.mode === "select" ? "crosshair" : "";
    if (spot) return "move";
    if (!handleAt(stage, at) && brackets.endAt(at) >= 0) return "col-resize";
    const grip = gripAt(stage, at);
    if (grip) return grip.axis === "x" ? "ew-resize" : "ns-resize";
    return stage.viewport.steered && inside(stage.frame, at) ? "grab" : "";
  }

  /** A point keeps its handles while the pointer goes out to one of them. */
  function hover(at: Place): void {
    const spot = nearestPoint(stage, at);
    const { pointed } = stage;
    point(
      spot ?? (pointed && takesPoints(stage) && isOnTheWay(stage, pointed, at) ? pointed : null),
    );
    surface.style.cursor = cursorAt(at, spot);
  }

  function addAt(at: Place): void {
    const isFree = !nearestPoint(stage, at) && brackets.endAt(at) < 0;
    if (takesPoints(stage) && inside(stage.frame, at) && isFree)
      targets.focus(drags.addPoint(stage, at));
  }

  function tap(at: Place, time: number): void {
    const second = time - lastTap.time < DOUBLE_TAP_MS && distance(at, lastTap.at) < 2 * REACH;
    lastTap = { time: second ? Number.NEGATIVE_INFINITY : time, at };
    point(null);
    if (second) addAt(at);
    else store.select([]);
  }

  function abandon(): void {
    if (!press) return;
    press = null;
    set(box, { d: "" });
    store.cancel();
  }

  function pinch(id: number, to: Place): void {
    const from = fingers.get(id) ?? to;
    const other = [...fingers].find(([key]) => key !== id)?.[1] ?? to;
    const factor = distance(from, other) / distance(to, other);
    if (factor > 0 && Number.isFinite(factor)) drags.zoom(stage, factor, other);
    // The other finger holds its place, and this one's sideways part is a pan by half.
    const along = (axis: "x" | "y") => other[axis] + (from[axis] - other[axis]) / factor;
    stage.viewport.pan(stage.frame, {
      x: (to.x - along("x")) / 2 || 0,
      y: (to.y - along("y")) / 2 || 0,
    });
    stage.redraw();
  }

  surface.addEventListener("pointerdown", (event) => {
    if (event.button > 1) return;
    const from = placeOf(event);
    byTouch = event.pointerType === "touch";
    if (event.isPrimary) fingers.clear();
    if (byTouch) fingers.set(event.pointerId, from);
    abandon();
    // With no mousedown to follow, the notebook takes no Shift-click for selecting its cells.
    event.preventDefault();
    // The focus is then given by script, which the browser would ring as if a key had moved it.
    surface.classList.add("eiv-pointed");
    if (fingers.size > 1) return;
    // A point that loses the focus takes the handles away, and the press may be on one of them.
    const { pointed } = stage;
    if (!byTouch) surface.focus({ preventScroll: true });
    stage.pointed = pointed;
    press = { id: event.pointerId, from, drag: dragFor(event, from), moved: false };
    if (event.isTrusted) surface.setPointerCapture(event.pointerId);
  });

  surface.addEventListener("pointermove", (event) => {
    const at = placeOf(event);
    if (fingers.has(event.pointerId)) {
      if (fingers.size === 2) pinch(event.pointerId, at);
      fingers.set(event.pointerId, at);
    }
    if (press?.id === event.pointerId) {
      press.moved ||= distance(press.from, at) >= (byTouch ? 5 : 2);
      if (press.moved) press.drag?.move(at, event.shiftKey);
    } else if (event.pointerType !== "touch" && !store.inGesture) hover(at);
  });

  surface.addEventListener("pointerup", (event) => {
    fingers.delete(event.pointerId);
    if (press?.id !== event.pointerId) return;
    const { drag, moved, from } = press;
    press = null;
    set(box, { d: "" });
    if (drag) drag.end(moved);
    else if (byTouch && !moved) tap(from, event.timeStamp);
    if (moved) point(null);
  });

  for (const type of ["pointercancel", "lostpointercapture"] as const) {
    surface.addEventListener(type, (event) => {
      if (type === "lostpointercapture" && event.target !== surface) return;
      fingers.delete(event.pointerId);
      if (press?.id === event.pointerId) abandon();
    });
  }
  surface.addEventListener("pointerleave", () => byTouch || press || point(null));
  surface.addEventListener("contextmenu", (event) => press?.drag && event.preventDefault());
  surface.addEventListener("dblclick", (event) => {
    event.stopPropagation();
    if (!byTouch) addAt(placeOf(event));
  });
  surface.addEventListener("keyup", ({ key }) => {
    if (key !== "Shift") surface.classList.remove("eiv-pointed");
  });
  surface.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !press) return;
    abandon();
    event.stopImmediatePropagation();
  });

  // Only a touch that has taken hold of something is kept from scrolling the page.
  const hold = (event: TouchEvent) => {
    if (event.cancelable && (press?.drag || event.touches.length > 1)) event.preventDefault();
  };
  surface.addEventListener("touchstart", hold, { passive: false });
  surface.addEventListener("touchmove", hold, { passive: false });

  // A pinch on a touchpad arrives as the wheel with Ctrl.
  const wheel = (event: WheelEvent) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const pixels = Math.max(-40, Math.min(40, event.deltaY * (event.deltaMode ? 20 : 1)));
    if (!press) drags.zoom(stage, 2 ** (pixels / 120), placeOf(event));
  };
  surface.addEventListener("wheel", wheel, { passive: false });
}
