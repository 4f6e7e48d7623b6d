// The plot: its layers, their sizes, and the gestures on them.

import { axesLayer, type OnAxis } from "./axes";
import { bracketsLayer } from "./brackets";
import { button, changeDetector, html, set, show, svg, uniqueId, write } from "./dom";
import { fitToView } from "./drags";
import { type Box, clamped, frameOf } from "./frame";
import { followKeys, MORE_KEYS } from "./keyboard";
import { linesLayer } from "./lines";
import { marksLayer } from "./marks";
import { followPointer } from "./pointer";
import { residualsLayer } from "./residuals";
import { countOf, rowsWhere, type Scene } from "./scene";
import { CROWD, type Stage, toolOf } from "./stage";
import { targetsLayer } from "./targets";
import { tooltipLayer } from "./tooltip";
import { word } from "./words";

function boxesFor(width: number, height: number): { main: Box; strip: Box } {
  const sides = { left: 54, right: width - 14 };
  const depth = Math.round(clamped(0.14 * height, 30, 80));
  const strip = { ...sides, top: height - depth - 4, bottom: height - 4 };
  return { main: { ...sides, top: 28, bottom: strip.top - 45 }, strip };
}

/** How many points a logarithmic scale has no place for. */
function countOffScale({ series, view }: Scene): number {
  if (!view.logX && !view.logY) return 0;
  const counts = series.map(({ points: { x, y }, original }, index) => {
    const isOff = (row: number) => (view.logX && x[row] <= 0) || (view.logY && y[row] <= 0);
    return original === index ? rowsWhere(x.length, isOff).length : 0;
  });
  return counts.reduce((sum, count) => sum + count);
}

export function plotOf(stage: Stage, onAxis?: OnAxis) {
  const axes = axesLayer(onAxis);
  const lines = linesLayer(stage);
  const marks = marksLayer(stage);
  const residuals = residualsLayer(stage);
  const targets = targetsLayer(stage);
  const brackets = bracketsLayer(stage);
  const tooltip = tooltipLayer(stage);

  const { clipId, signal } = stage;
  const keysId = uniqueId();
  const clip = svg("rect");
  const clipped = svg("g", "", { "clip-path": `url(#${clipId})`, "aria-hidden": "true" });
  clipped.append(lines.element, tooltip.adjusted, marks.element);
  const box = svg("path", "box");
  const toolLayer = svg("g");
  const note = svg("text", "note", { y: 17, "text-anchor": "end" });
  const empty = svg("text", "empty", { "text-anchor": "middle" });
  const surface = svg("svg", "surface", {
    role: "application",
    tabindex: 0,
    "aria-describedby": keysId,
  });
  surface.append(svg("clipPath", "", { id: clipId }, clip), axes.element, note, empty, clipped);
  surface.append(
    marks.selected,
    residuals.element,
    targets.element,
    brackets.element,
    toolLayer,
    box,
  );
  const unzoom = button("", () => {
    surface.focus({ preventScroll: true });
    fitToView(stage);
  });
  unzoom.classList.add("eiv-unzoom");
  const keys = html("p", "", { id: keysId, hidden: true });
  const element = html("div", "plot", {}, marks.canvas, residuals.canvas, lines.legend, surface);
  element.append(...axes.titles, unzoom, tooltip.element, keys);

  const [sceneChanged, frameChanged] = [changeDetector(), changeDetector()];
  let [width, height] = [560, 380];
  let offScale = 0;

  function drawFrame(main: Box, strip: Box): void {
    const scene = stage.store.shown;
    stage.frame = frameOf(stage.viewport.extent, main);
    const label = word(scene, "title", { x: scene.names.x.name, y: scene.names.y.name });
    set(surface, {
      width,
      height,
      "aria-label": label,
      "aria-roledescription": word(scene, "role"),
    });
    const { left, right, top, bottom } = main;
    set(clip, { x: left, y: top, width: right - left, height: bottom - top });
    set(note, { x: right });
    set(empty, { x: (left + right) / 2, y: (top + bottom) / 2 });
    set(unzoom, { style: `top:${bottom - 32}px` });
    write(empty, word(scene, "empty"));
    write(unzoom, word(scene, "fit_to_view"));
    write(keys, `${word(scene, "keys")} ${stage.canAlter ? MORE_KEYS : ""}`);
    axes.draw(stage.frame, strip, scene);
  }

  function draw(): void {
    const { store, viewport } = stage;
    const scene = store.shown;
    if (sceneChanged(store.scene, store.inGesture) && !store.inGesture) {
      viewport.follow(scene, store.picture.whatIf);
      offScale = countOffScale(scene);
    }
    const { main, strip } = boxesFor(width, height);
    const labels = JSON.stringify([scene.names, scene.style.decimal, scene.words.title]);
    if (frameChanged(viewport.extent, width, height, labels)) drawFrame(main, strip);
    const tool = toolOf(stage);
    if (toolLayer.firstChild !== (tool?.layer ?? null)) {
      toolLayer.replaceChildren(...(tool ? [tool.layer] : []));
    }
    // A few points lie over the fit, and a crowd would bury it.
    const upper = countOf(scene) > CROWD ? lines.element : marks.element;
    if (clipped.lastChild !== upper) clipped.append(upper);
    tool?.draw();
    show(empty, !scene.series.some(({ points }) => points.x.some(Number.isFinite)));
    show(unzoom, viewport.steered);
    write(note, offScale ? word(scene, "not_on_log", { n: offScale }) : lines.note());
    for (const layer of [lines, marks, targets, brackets, tooltip]) layer.draw();
    residuals.draw(strip);
  }

  function measure(): void {
    // A hidden output has no size.
    const [across, down] = [element.clientWidth, element.clientHeight];
    if (across < 100 || down < 100 || (across === width && down === height)) return;
    [width, height] = [across, down];
    stage.redraw();
  }
  const resizing = new ResizeObserver(measure);
  resizing.observe(element);
  signal.addEventListener("abort", () => resizing.disconnect());
  followPointer(stage, surface, targets, brackets, box);
  followKeys(stage, surface, targets);
  return { element, draw, measure, focusPoint: targets.focus };
}
