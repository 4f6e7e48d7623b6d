// "Try your own line": the fit is hidden while the user moves a line by two handles.

import type { Board, Piece } from "../plot/board";
import { button, changeDetector, html, set, show, svg, write } from "../plot/dom";
import { AXES, type Place } from "../plot/frame";
import { distance, REACH } from "../plot/hits";
import { straight } from "../plot/shapes";
import type { Tool } from "../plot/stage";
import { number } from "../plot/words";
import { valueAt } from "../twin/line";
import { residualsFrom } from "../twin/others";
import type { Straight } from "../twin/types";
import { clamped, knobOf } from "./knob";

const sumOfSquares = (values: Float64Array) => values.reduce((sum, r) => sum + r * r, 0);

export function guessingTool(board: Board) {
  const { store } = board;
  /** The two handles, in the data's coordinates. */
  let ends: Place[] = [];
  let revealed = false;
  let lowest = Number.POSITIVE_INFINITY;
  let scored: { residuals: Float64Array; s: number; best: number } | null = null;
  const [changed, dataChanged] = [changeDetector(), changeDetector()];

  function line(): Straight {
    const [a, b] = ends;
    return { slope: (b.y - a.y) / (b.x - a.x), centreX: a.x, centreY: a.y };
  }

  function score(): typeof scored {
    const { used, fit } = store.picture;
    if (!changed(ends, store.picture)) return scored;
    scored = null;
    if (!fit) return null;
    const { settings } = store.shown;
    const residuals = residualsFrom(used, settings, line());
    const [s, best] = [residuals, residualsFrom(used, settings, fit)].map(sumOfSquares);
    if (dataChanged(best.toPrecision(9))) lowest = s;
    lowest = Math.min(lowest, s);
    // With no stated uncertainty, the unit of a residual is the scatter about the fit.
    const unit = fit.chi2 === null ? Math.sqrt(best / fit.dof) || 1 : 1;
    scored = { residuals: residuals.map((r) => r / unit), s, best };
    return scored;
  }

  function move(index: number, to: Place): void {
    const { frame } = board;
    // The handles keep their order, so that the line is never vertical.
    const limit = knobs[1 - index].at.x + (index ? REACH : -REACH);
    const x = frame.x.value(clamped(to.x, limit, index ? frame.right : frame.left));
    const y = frame.y.value(clamped(to.y, frame.top, frame.bottom));
    ends = ends.map((end, i) => (i === index ? { x, y } : end));
    board.redraw();
  }

  const say = () => board.say(`${answer.textContent}. ${remark.textContent}`);
  const knobs = ["Left", "Right"].map((side, i) =>
    knobOf(`${side} end of your line`, (to) => move(i, to), say),
  );
  const path = svg("path", "guess");
  const [equation, remark] = [html("p"), html("p", "remark")];
  const answer = html("p", "answer", { "data-guess": true });
  const reveal = button("", () => {
    revealed = !revealed;
    board.redraw();
    say();
  });
  const element = html(
    "div",
    "tool",
    {},
    html("p", "scope", {}, "Your line"),
    equation,
    answer,
    remark,
    reveal,
  );

  function drawPanel(): void {
    show(element, board.mode === tool);
    if (board.mode !== tool) return;
    const scene = store.shown;
    const { slopeUnit, y } = scene.measured.names;
    const rounded = (value: number, unit = "") => `${number(scene, value, 3)} ${unit}`.trim();
    const own = line();
    write(
      equation,
      `slope ${rounded(own.slope, slopeUnit)}, intercept ${rounded(valueAt(own, 0), y.unit)}`,
    );
    const now = score();
    const name = store.picture.fit?.chi2 === null ? "Sum of squares" : "χ²";
    write(
      answer,
      now ? `${name} = ${rounded(now.s)}` : "These points allow no fit to compare with.",
    );
    set(answer, { "data-value": now?.s });
    const compared = revealed
      ? `The fit reaches ${rounded(now?.best ?? 0)}.`
      : `Your lowest so far: ${rounded(lowest)}.`;
    write(remark, now ? compared : "");
    write(reveal, revealed ? "Hide the fit" : "Reveal the fit");
  }

  const tool: Tool & { start(): void } = {
    layer: svg("g", "", {}, path, ...knobs.map((knob) => knob.element)),
    hint: "Drag the two handles to bring the line as close to the points as you can.",
    residuals: () => (revealed ? null : (score()?.residuals ?? null)),
    start() {
      const [[left, right], [bottom, top]] = AXES.map((axis) => board.frame[axis].range);
      ends = [0.2, 0.8].map((share) => ({
        x: left + share * (right - left),
        y: (bottom + top) / 2,
      }));
      [revealed, lowest] = [false, Number.POSITIVE_INFINITY];
    },
    draw() {
      const { frame } = board;
      set(path, { d: straight(frame, line()) });
      for (const [i, { x, y }] of ends.entries())
        knobs[i].place({ x: frame.x.pixel(x), y: frame.y.pixel(y) });
    },
    press(at) {
      const taken = knobs.findIndex((knob) => distance(knob.at, at) <= 2 * REACH);
      if (taken < 0) return null;
      knobs[taken].focus();
      const start = knobs[taken].at;
      const follow = (to: Place) =>
        move(taken, { x: start.x + to.x - at.x, y: start.y + to.y - at.y });
      return { move: follow, end: say };
    },
  };
  const panel: Piece = { element, draw: drawPanel };
  return { tool, panel };
}
