// A slider for each parameter of a curve, to try one by hand and to start the fit from it.

import { curveOf, residualsFromCurve } from "../../twin/reading";
import { button, changeDetector, html, numberField, set, show, svg, write } from "../dom";
import { clamped, type Range } from "../frame";
import { traced } from "../shapes";
import { enter, type Piece, type Stage, type Tool } from "../stage";
import { number, typeable } from "../words";
import { type Score, scoreOf } from "./score";

const STEPS = 400;

export function trialTool(stage: Stage): { tool: Tool; panel: Piece } {
  const { store } = stage;
  /** The user's own values while the tool is on, and otherwise those of the fit. */
  let values: number[] = [];
  let scored: Score | null = null;
  let sliders: Piece[] = [];
  const [changed, modelChanged] = [changeDetector(), changeDetector()];
  const isOn = () => stage.mode === tool;

  function score(): Score | null {
    const { settings, model } = store.shown;
    if (changed(values, store.picture)) {
      scored = scoreOf(store, (points) => residualsFromCurve(points, settings, model, values));
    }
    return scored;
  }

  function change(index: number, value: number): void {
    values = values.map((each, i) => (i === index ? value : each));
    if (isOn()) stage.redraw();
    else enter(stage, tool);
  }

  function sliderOf(index: number): Piece {
    const { name, unit, low, high } = store.shown.model.parameters[index];
    const bounded = (value: number) => clamped(value, low ?? -Infinity, high ?? Infinity);
    const range = html("input", "range", { type: "range", min: 0, max: STEPS, "aria-label": name });
    set(range, { "data-parameter": name });
    let ends: Range = [0, 1];
    /** The value that the thumb stands for. Any other gets a new stretch around it. */
    let thumb = Number.NaN;
    const typed = numberField(`Your ${name}`, (value) => {
      if (bounded(value) !== value) return false;
      change(index, value);
      say();
    });

    range.addEventListener("input", () => {
      const step = (ends[1] - ends[0]) / STEPS;
      const place = 10 ** Math.floor(Math.log10(step));
      thumb = bounded(Math.round((ends[0] + step * range.valueAsNumber) / place) * place);
      change(index, thumb);
    });
    range.addEventListener("change", () => {
      // A thumb that is let go at an end gets room to go on.
      if (range.valueAsNumber % STEPS === 0) thumb = Number.NaN;
      stage.redraw();
      say();
    });

    function draw(): void {
      const value = values[index];
      if (value !== thumb) {
        // From nothing to twice the value, unless that is far more or less than what changes the fit.
        const u = store.picture.result?.us[index];
        const reach = (u ? clamped(Math.abs(value), 10 * u, 200 * u) : Math.abs(value)) || 1;
        ends = [bounded(value - reach), bounded(value + reach)];
        range.valueAsNumber = (STEPS * (value - ends[0])) / (ends[1] - ends[0]) || 0;
        thumb = value;
      }
      const digits = 3 + Math.log10(Math.abs(value) / (ends[1] - ends[0]));
      const text = typeable(store.shown, value, Math.ceil(clamped(digits || 0, 3, 15)));
      set(range, { "aria-valuetext": `${text} ${unit}`.trim() });
      typed.show(text);
    }
    const parts = [html("span", "name", { title: name }, name), range, typed.element];
    return { element: html("div", "slider", {}, ...parts, html("span", "unit", {}, unit)), draw };
  }

  const say = () => stage.say(answer.textContent ?? "");
  const path = svg("path", "guess");
  const grid = html("div", "sliders");
  const answer = html("p", "trial", { "data-trial": true });
  const start = button("Start the fit here", () => {
    const { parameters } = store.shown.model;
    const free = parameters.flatMap(({ name, fixed }, i) => (fixed ? [] : [[name, values[i]]]));
    enter(stage, "move");
    store.commit({ kind: "start", values: Object.fromEntries(free) });
  });
  const element = html("div", "trying", {}, grid, answer, start);

  function drawPanel(): void {
    const { shown: scene, picture } = store;
    const { parameters } = scene.model;
    const isOffered = !scene.isLine && parameters.some(({ fixed }) => !fixed);
    show(element, isOffered && !(typeof stage.mode === "object" && !isOn()));
    set(element, { "data-on": String(isOn()) });
    if (!isOffered) return;
    if (!isOn()) values = parameters.map(({ given }, i) => picture.near?.[i] ?? given ?? 1);
    for (const slider of sliders) slider.draw();
    const now = isOn() && score();
    const best = now && now.best !== null ? `, and the fit has ${number(scene, now.best, 3)}` : "";
    const none = isOn() ? "The formula has no value here." : "";
    write(
      answer,
      now ? `Your ${now.name === "χ²" ? "χ²" : "sum"} is ${number(scene, now.s, 3)}${best}.` : none,
    );
    set(answer, { "data-value": now ? now.s : null });
    show(start, isOn());
  }

  /** Another model has other sliders, and ends the trial of the last one. */
  function followModel(): void {
    const { model } = store.shown;
    const parameters = model.parameters.map((each) =>
      each.fixed ? each : { ...each, given: null },
    );
    if (!modelChanged(JSON.stringify([model.tree, parameters]))) return;
    if (isOn()) stage.mode = "move";
    sliders = parameters.flatMap(({ fixed }, i) => (fixed ? [] : [sliderOf(i)]));
    const title = html("p", "scope", {}, "Try a curve by hand");
    grid.replaceChildren(title, ...sliders.map((slider) => slider.element));
  }

  const tool: Tool = {
    layer: svg("g", "", { "clip-path": `url(#${stage.clipId})` }, path),
    hint: "The dashed curve is yours, and the residuals are measured from it.",
    residuals: () => score()?.residuals ?? new Float64Array(0),
    start() {},
    draw: () => set(path, { d: traced(stage.frame, curveOf(store.shown.model, values)) }),
  };
  // Before the board draws, which listens later.
  store.listen(followModel, stage.signal);
  return { tool, panel: { element, draw: drawPanel } };
}
