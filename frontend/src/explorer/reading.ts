// Reading a value off the line, from x to y or from y to x, with its standard uncertainty.

import type { Board, Piece } from "../plot/board";
import { html, onEntered, parseNumber, set, show, svg, write } from "../plot/dom";
import { AXES, type Axis, type Place, px } from "../plot/frame";
import { distance, REACH } from "../plot/hits";
import type { Tool } from "../plot/stage";
import { pair } from "../plot/words";
import { invert, predict } from "../twin/line";
import { clamped, knobOf } from "./knob";

const OTHER = { x: "y", y: "x" } as const;

export function readingTool(board: Board) {
  const { store } = board;
  let given: Axis = "x";
  let value = 0;
  /** Null stands for the default: an exact x, or one reading of y as uncertain as the points. */
  let u: number | null = null;

  // Rounded, so that the field shows exactly what is used.
  const typicalUy = () => Number((store.picture.fit?.typicalUy ?? 0).toPrecision(2));
  const uOfGiven = () => u ?? (given === "y" ? typicalUy() : 0);

  function found(): [number, number] | null {
    const { fit } = store.picture;
    const result = fit && (given === "x" ? predict : invert)(fit, value, uOfGiven());
    return result && Number.isFinite(result[0] + result[1]) ? result : null;
  }

  function give(axis: Axis, to: number): void {
    if (axis !== given) u = null;
    [given, value] = [axis, to];
    board.redraw();
  }

  function slide(axis: Axis, to: Place): void {
    const scale = board.frame[axis];
    give(axis, scale.rounded(scale.value(clamped(to[axis], scale.start, scale.end))));
  }

  const say = () => board.say(answer.textContent ?? "");
  const knobs = AXES.map((axis) => knobOf(`Read off from ${axis}`, (to) => slide(axis, to), say));
  const [guide, spread] = [svg("path", "guide"), svg("path", "spread")];

  const from = html("select", "select", { "aria-label": "Given quantity" });
  from.append(...AXES.map((axis) => html("option", "", { value: axis })));
  from.addEventListener("change", () => give(from.value as Axis, found()?.[0] ?? 0));
  const fields = ["Given value", "Uncertainty of the given value"].map((label, i) => {
    const field = html("input", "field", { "aria-label": label });
    field.addEventListener("input", () => {
      const typed = parseNumber(field.value);
      const good = Number.isFinite(typed) && (i === 0 || typed >= 0);
      set(field, { "aria-invalid": !good && "true" });
      if (good && i === 1) u = typed;
      if (good) give(given, i === 0 ? typed : value);
    });
    onEntered(field, say);
    return field;
  });
  const unit = html("span", "unit");
  const answer = html("p", "answer", { "data-reading": true });
  const inputs = html("div", "row", {}, from, "=", fields[0], "±", fields[1], unit);
  const element = html(
    "div",
    "tool",
    {},
    html("p", "scope", {}, "Read off the line"),
    inputs,
    answer,
  );

  function drawPanel(): void {
    show(element, board.mode === tool);
    if (board.mode !== tool) return;
    const scene = store.shown;
    const { names } = scene.measured;
    for (const [i, axis] of AXES.entries()) write(from.options[i], names[axis].name);
    from.value = given;
    write(unit, names[given].unit);
    [value, uOfGiven()].forEach((number, i) => {
      if (fields[i] === document.activeElement) return;
      fields[i].value = String(Number(number.toPrecision(14))).replace(
        ".",
        scene.style.decimal ?? ".",
      );
      set(fields[i], { "aria-invalid": null });
    });
    const result = found();
    const sought = names[OTHER[given]];
    const none = store.picture.fit
      ? "The line never reaches this value."
      : "There is no line to read.";
    write(answer, result ? `${sought.name} = ${pair(scene, ...result, sought.unit)}` : none);
    set(answer, { "data-value": result?.[0], "data-u": result?.[1] });
  }

  function drawLayer(): void {
    const { frame } = board;
    const [other, spreadU] = found() ?? [Number.NaN, 0];
    const pixel = (axis: Axis, at: number) =>
      px(clamped(frame[axis].pixel(at), frame[axis].start, frame[axis].end)) || frame[axis].start;
    const [x, y] = AXES.map((axis) => pixel(axis, axis === given ? value : other));
    knobs[0].place({ x, y: frame.bottom });
    knobs[1].place({ x: frame.left, y });
    set(guide, { d: `M${x} ${frame.bottom}V${y}H${frame.left}` });
    const [low, high] = [other - spreadU, other + spreadU].map((at) => pixel(OTHER[given], at));
    const strip =
      given === "x"
        ? `M${frame.left} ${low}H${x}V${high}H${frame.left}z`
        : `M${low} ${frame.bottom}V${y}H${high}V${frame.bottom}z`;
    set(spread, { d: strip });
  }

  const tool: Tool & { start(): void } = {
    layer: svg("g", "", {}, spread, guide, ...knobs.map((knob) => knob.element)),
    hint: "Drag the handle on either axis to read the other off the line.",
    draw: drawLayer,
    start() {
      const { x } = board.frame;
      [given, value, u] = ["x", x.rounded(x.value((x.start + x.end) / 2)), null];
    },
    press(at) {
      const taken = knobs.findIndex((knob) => distance(knob.at, at) <= 2 * REACH);
      const { left, bottom } = board.frame;
      const axis = AXES[taken] ?? (at.x < left ? "y" : at.y > bottom ? "x" : given);
      knobs[AXES.indexOf(axis)].focus();
      if (taken < 0) slide(axis, at);
      return { move: (to) => slide(axis, to), end: say };
    },
  };
  const panel: Piece = { element, draw: drawPanel };
  return { tool, panel };
}
