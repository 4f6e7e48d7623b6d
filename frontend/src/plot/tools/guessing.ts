// "Try your own line": the fit is hidden while the user moves a line by two handles.

import { lineOf } from "../../twin/line/fit";
import { residualsFromLine } from "../../twin/reading";
import type { Straight } from "../../twin/types";
import { button, changeDetector, html, set, show, svg, write } from "../dom";
import { clamped, type Place } from "../frame";
import { distance, REACH } from "../hits";
import { traced } from "../shapes";
import type { Piece, Stage, Tool } from "../stage";
import { number } from "../words";
import { knobOf } from "./knob";
import { type Score, scoreOf } from "./score";

export function guessingTool(stage: Stage): { tool: Tool; panel: Piece } {
  const { store } = stage;
  /** The two handles, in the data's coordinates. */
  let ends: Place[] = [];
  let revealed = false;
  let lowest = Infinity;
  let scored: Score | null = null;
  const [changed, dataChanged] = [changeDetector(), changeDetector()];

  function line(): Straight {
    const [a, b] = ends;
    return { slope: (b.y - a.y) / (b.x - a.x), centreX: a.x, centreY: a.y };
  }

  function score(): Score | null {
    if (!changed(ends, store.picture)) return scored;
    scored = scoreOf(store, (points) => residualsFromLine(points, store.shown.settings, line()));
    if (dataChanged(scored?.best?.toPrecision(9))) lowest = Infinity;
    lowest = Math.min(lowest, scored?.s ?? Infinity);
    return scored;
  }

  function move(index: number, to: Place): void {
    const { frame } = stage;
    // The handles keep their order, so that the line is never vertical.
    const limit = knobs[1 - index].at.x + (index ? REACH : -REACH);
    const x = frame.x.value(clamped(to.x, limit, index ? frame.right : frame.left));
    const y = frame.y.value(clamped(to.y, frame.top, frame.bottom));
    ends = ends.map((end, i) => (i === index ? { x, y } : end));
    stage.redraw();
  }

  const say = () => stage.say(`${answer.textContent}. ${remark.textContent}`);
  const knobs = ["Left", "Right"].map((side, i) =>
    knobOf(`${side} end of your line`, (to) => move(i, to), say),
  );
  const path = svg("path", "guess", { "clip-path": `url(#${stage.clipId})` });
  const [equation, remark] = [html("p", "equation"), html("p", "remark")];
  const answer = html("p", "answer", { "data-guess": true });
  const reveal = button("", () => {
    revealed = !revealed;
    stage.redraw();
    say();
  });
  const title = html("p", "scope", {}, "Your line");
  const element = html("div", "tool", {}, title, equation, answer, remark, reveal);

  function drawPanel(): void {
    show(element, stage.mode === tool);
    if (stage.mode !== tool) return;
    const scene = store.shown;
    const values = [line().slope, lineOf(line()).at(0)];
    const parts = scene.model.parameters.map(
      ({ name, unit }, i) => `${name} ${number(scene, values[i], 3, unit)}`,
    );
    write(equation, parts.join("\n"));
    const now = score();
    write(answer, now ? `${now.name} = ${number(scene, now.s, 3)}` : "These points give no χ².");
    set(answer, { "data-value": now?.s });
    const compared =
      revealed && now?.best != null
        ? `The fit reaches ${number(scene, now.best, 3)}.`
        : `Your lowest so far: ${number(scene, lowest, 3)}.`;
    write(remark, now ? compared : "");
    write(reveal, revealed ? "Hide the fit" : "Reveal the fit");
  }

  const tool: Tool = {
    layer: svg("g", "", {}, path, ...knobs.map((knob) => knob.element)),
    hint: "Drag the two handles to bring the line as close to the points as you can.",
    residuals: () => (revealed ? null : (score()?.residuals ?? new Float64Array(0))),
    hidesFit: () => !revealed,
    start() {
      const { x, y, left, right, top, bottom } = stage.frame;
      ends = [0.2, 0.8].map((share) => {
        return { x: x.value(left + share * (right - left)), y: y.value((top + bottom) / 2) };
      });
      [revealed, lowest] = [false, Infinity];
    },
    draw() {
      const { frame } = stage;
      set(path, { d: traced(frame, lineOf(line())) });
      for (const [i, { x, y }] of ends.entries()) {
        knobs[i].place({
          x: clamped(frame.x.towards(x), frame.left, frame.right),
          y: clamped(frame.y.towards(y), frame.top, frame.bottom),
        });
      }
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
  return { tool, panel: { element, draw: drawPanel } };
}
