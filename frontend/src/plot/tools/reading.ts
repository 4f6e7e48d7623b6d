// Reading a value off the fit, from x to y or from y to x, with its standard uncertainty.

import { allReaching, invert, predict } from "../../twin/reading";
import { button, enable, html, onEntered, parseNumber, set, show, svg, write } from "../dom";
import { AXES, type Axis, clamped, type Place, px } from "../frame";
import { distance, REACH } from "../hits";
import type { Piece, Stage, Tool } from "../stage";
import { pair, typeable } from "../words";
import { knobOf } from "./knob";

const OTHER = { x: "y", y: "x" } as const;
const MOST = 50;

interface Found {
  value: number;
  u: number;
  /** How many answers are in view. */
  count: number;
}

export function readingTool(stage: Stage): { tool: Tool; panel: Piece } {
  const { store } = stage;
  let given: Axis = "x";
  let value = 0;
  /** Repeated readings of one y, if several were typed. `value` is their mean. */
  let readings = [0];
  /** Null stands for the default: an exact x, or one reading of y as uncertain as the points. */
  let u: number | null = null;
  /** Where a curve has several answers, the one nearest to this x is taken. */
  let near = 0;

  const isLikeThePoints = () => u === null && given === "y";

  /** That of each reading. A point that is a mean is less uncertain than one of its readings. */
  function uOfEach(): number {
    const typical = (store.picture.fit?.typicalUy ?? 0) * Math.sqrt(store.series.measured.readings);
    return isLikeThePoints() ? typical : (u ?? 0);
  }
  const uOfGiven = () => uOfEach() / Math.sqrt(readings.length);

  function found(): Found | null {
    const { fit } = store.picture;
    if (!fit) return null;
    const isCurved = given === "y" && !fit.straight;
    const answers = isCurved ? allReaching(fit, value, stage.frame.x.samples(2)) : [];
    const [start = near] = answers.sort((a, b) => Math.abs(a - near) - Math.abs(b - near));
    const [sought, spread] =
      given === "x" ? predict(fit, value, uOfGiven()) : invert(fit, value, uOfGiven(), start);
    return Number.isFinite(sought + spread)
      ? { value: sought, u: spread, count: answers.length }
      : null;
  }

  function give(axis: Axis, ...to: number[]): void {
    if (axis !== given) u = null;
    [given, readings, value] = [axis, to, to.reduce((sum, each) => sum + each) / to.length];
    near = (axis === "x" ? value : found()?.value) ?? near;
    stage.redraw();
  }

  function slide(axis: Axis, to: Place): void {
    const scale = stage.frame[axis];
    give(axis, scale.rounded(scale.value(clamped(to[axis], scale.start, scale.end))));
  }

  const say = () => stage.say(answer.textContent ?? "");
  const knobs = AXES.map((axis) => knobOf(`Read off from ${axis}`, (to) => slide(axis, to), say));
  const [guide, spread] = [svg("path", "guide"), svg("path", "spread")];

  const from = html("select", "select", { "aria-label": "Given quantity" });
  from.append(...AXES.map((axis) => html("option", "", { value: axis })));
  from.addEventListener("change", () => {
    const axis = from.value as Axis;
    give(axis, stage.frame[axis].rounded(found()?.value ?? 0));
  });
  const fields = ["Given value", "Uncertainty of the given value"].map((label, i) => {
    const field = html("input", "field", { "aria-label": label });
    field.addEventListener("input", () => {
      // A comma with no blank after it is a decimal comma, and 1 234 may be one number.
      const typed = field.value
        .trim()
        .replace(/[,;]$/, "")
        .split(/\s*;\s*|,\s+/)
        .map(parseNumber);
      const isFew = typed.length === 1 || (i === 0 && given === "y" && typed.length <= MOST);
      const good = isFew && typed.every((each) => Number.isFinite(each) && (i === 0 || each >= 0));
      set(field, { "aria-invalid": !good && "true" });
      if (good && i === 1) [u] = typed;
      if (good) give(given, ...(i === 0 ? typed : readings));
      else stage.redraw();
    });
    onEntered(field, say);
    return field;
  });
  const keep = button("Keep this value", () => {
    near = (given === "y" ? found()?.value : value) ?? near;
    store.commit({
      kind: "keepReading",
      given,
      value: readings,
      u: isLikeThePoints() ? null : uOfEach(),
      near,
    });
  });
  set(keep, { title: "Add it to the results, so that it is reported with its budget" });
  const [unit, remark] = [html("span", "unit"), html("p", "remark")];
  const answer = html("p", "answer", { "data-reading": true });
  const inputs = html("div", "row", {}, from, "=", fields[0], "±", fields[1], unit);
  const title = html("p", "scope", {}, "Read off the fit");
  const element = html("div", "tool", {}, title, inputs, answer, remark, keep);

  function drawPanel(): void {
    show(element, stage.mode === tool);
    if (stage.mode !== tool) return;
    const scene = store.shown;
    for (const [i, axis] of AXES.entries()) write(from.options[i], scene.names[axis].name);
    from.value = given;
    write(unit, scene.names[given].unit);
    const texts = [
      readings.map((each) => typeable(scene, each)).join("; "),
      typeable(scene, uOfEach(), isLikeThePoints() ? 2 : 14),
    ];
    fields.forEach((field, i) => {
      if (field.matches(":focus")) return;
      field.value = texts[i];
      set(field, { "aria-invalid": null });
    });
    const result = found();
    const sought = scene.names[OTHER[given]];
    const none = store.picture.fit ? "The fit has no answer here." : "There is no fit to read.";
    write(
      answer,
      result ? `${sought.name} = ${pair(scene, result.value, result.u, sought.unit)}` : none,
    );
    set(answer, { "data-value": result?.value, "data-u": result?.u });
    const count = result?.count ?? 0;
    const isBad = fields.some((field) => field.hasAttribute("aria-invalid"));
    const several = count > 1 && `One of ${count} answers. Click near another.`;
    const said = isBad ? "Type a number, with no unit." : several || howTaken();
    set(remark, { title: said || null });
    write(remark, said);
    enable(keep, result !== null && !isBad);
  }

  function howTaken(): string {
    if (given === "x") return "";
    const whose = isLikeThePoints() ? ", as for your points" : "";
    return readings.length > 1
      ? `The mean of ${readings.length} readings. ± is that of each${whose}.`
      : `± is that of one reading${whose}. For repeats, type 0.41; 0.42.`;
  }

  function drawLayer(): void {
    const { frame } = stage;
    const other = found() ?? { value: Number.NaN, u: 0 };
    const pixel = (axis: Axis, at: number) =>
      px(clamped(frame[axis].towards(at), frame[axis].start, frame[axis].end)) || frame[axis].start;
    const [x, y] = AXES.map((axis) => pixel(axis, axis === given ? value : other.value));
    knobs[0].place({ x, y: frame.bottom });
    knobs[1].place({ x: frame.left, y });
    set(guide, { d: `M${x} ${frame.bottom}V${y}H${frame.left}` });
    const [low, high] = [-other.u, other.u].map((side) => pixel(OTHER[given], other.value + side));
    const strip =
      given === "x"
        ? `M${frame.left} ${low}H${x}V${high}H${frame.left}z`
        : `M${low} ${frame.bottom}V${y}H${high}V${frame.bottom}z`;
    set(spread, { d: strip });
  }

  const tool: Tool = {
    layer: svg("g", "", {}, spread, guide, ...knobs.map((knob) => knob.element)),
    hint: "Drag the handle on either axis to read the other off the fit.",
    draw: drawLayer,
    start() {
      const { x } = stage.frame;
      near = x.rounded(x.value((x.start + x.end) / 2));
      [given, value, readings, u] = ["x", near, [near], null];
    },
    press(at) {
      const taken = knobs.findIndex((knob) => distance(knob.at, at) <= 2 * REACH);
      const { left, bottom, x } = stage.frame;
      const axis = AXES[taken] ?? (at.x < left ? "y" : at.y > bottom ? "x" : given);
      knobs[AXES.indexOf(axis)].focus();
      if (taken < 0 && at.x >= left) near = x.value(at.x);
      // Among several answers a click only chooses one, and keeps the value that was typed.
      const chooses = axis === given && at.x >= left && (found()?.count ?? 0) > 1;
      if (taken < 0 && chooses) give(given, ...readings);
      else if (taken < 0) slide(axis, at);
      return { move: (to) => slide(axis, to), end: say };
    },
  };
  return { tool, panel: { element, draw: drawPanel } };
}
