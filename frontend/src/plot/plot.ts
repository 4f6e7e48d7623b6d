// The plot: its layers, their sizes, and the gestures on them.

import { axesLayer } from "./axes";
import { button, changeDetector, html, set, show, svg, uniqueId } from "./dom";
import { fitToView } from "./drags";
import { type Box, frameOf } from "./frame";
import { followKeys, KEYS } from "./keyboard";
import { linesLayer } from "./lines";
import { marksLayer } from "./marks";
import { followPointer } from "./pointer";
import { residualsLayer } from "./residuals";
import { CROWD, type Stage, toolOf } from "./stage";
import { targetsLayer } from "./targets";
import { tooltipLayer } from "./tooltip";

const STRIP = 62;

function boxesFor(width: number): { height: number; main: Box; strip: Box } {
  const height = width < 480 ? 370 : 410;
  const sides = { left: 58, right: width - 14 };
  const strip = { ...sides, top: height - STRIP - 4, bottom: height - 4 };
  return { height, main: { ...sides, top: 26, bottom: strip.top - 46 }, strip };
}

export function plotOf(stage: Stage, signal: AbortSignal) {
  const axes = axesLayer();
  const lines = linesLayer(stage);
  const marks = marksLayer(stage);
  const residuals = residualsLayer(stage);
  const targets = targetsLayer(stage);
  const tooltip = tooltipLayer(stage);

  const [clipId, keysId] = [uniqueId(), uniqueId()];
  const clip = svg("rect");
  const clipped = svg("g", "", { "clip-path": `url(#${clipId})`, "aria-hidden": "true" });
  clipped.append(lines.element, tooltip.adjusted, marks.element);
  const box = svg("path", "box");
  const toolLayer = svg("g");
  const empty = svg("text", "empty", { "text-anchor": "middle" }, "No points yet");
  const surface = svg("svg", "surface", {
    role: "application",
    tabindex: 0,
    "aria-roledescription": "plot",
    "aria-describedby": keysId,
  });
  surface.append(
    svg("clipPath", "", { id: clipId }, clip),
    axes.element,
    lines.note,
    empty,
    clipped,
  );
  surface.append(marks.selected, residuals.element, targets.element, toolLayer, box);
  const unzoom = button("Fit to view", () => {
    surface.focus({ preventScroll: true });
    fitToView(stage);
  });
  unzoom.classList.add("eiv-unzoom");
  const element = html("div", "plot", {}, marks.canvas, residuals.canvas, lines.legend, surface);
  element.append(unzoom, tooltip.element, html("p", "", { id: keysId, hidden: true }, KEYS));

  const [sceneChanged, frameChanged] = [changeDetector(), changeDetector()];
  let width = 640;

  function draw(): void {
    const { store, viewport } = stage;
    const { names } = store.shown.measured;
    if (!store.inGesture && sceneChanged(store.scene))
      viewport.follow(store.scene, store.picture.whatIf);
    const { height, main, strip } = boxesFor(width);
    if (frameChanged(viewport.extent, width, names)) {
      stage.frame = frameOf(viewport.extent, main);
      const label = `${names.y.name} against ${names.x.name}`;
      set(surface, { width, height, "aria-label": label });
      const { left, right, top, bottom } = main;
      set(clip, { x: left, y: top, width: right - left, height: bottom - top });
      set(empty, { x: (left + right) / 2, y: (top + bottom) / 2 });
      set(unzoom, { style: `top:${bottom - 32}px` });
      axes.draw(stage.frame, strip, names.x, names.y);
    }
    const tool = toolOf(stage);
    if (toolLayer.firstChild !== (tool?.layer ?? null))
      toolLayer.replaceChildren(...(tool ? [tool.layer] : []));
    // A few points lie over the line, and a crowd would bury it.
    const upper = store.shown.points.x.length > CROWD ? lines.element : marks.element;
    if (clipped.lastChild !== upper) clipped.append(upper);
    tool?.draw();
    show(empty, !store.shown.points.x.some(Number.isFinite));
    show(unzoom, viewport.steered);
    for (const layer of [lines, marks, targets, tooltip]) layer.draw();
    residuals.draw(strip);
  }

  const resizing = new ResizeObserver(([{ contentRect }]) => {
    // A hidden output has no width.
    if (contentRect.width < 100 || Math.floor(contentRect.width) === width) return;
    width = Math.floor(contentRect.width);
    stage.redraw();
  });
  resizing.observe(element);
  signal.addEventListener("abort", () => resizing.disconnect());
  followPointer(stage, surface, targets, box);
  followKeys(stage, surface, targets);
  return { element, draw, focusPoint: targets.focus };
}
