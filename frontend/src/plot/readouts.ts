// The derived quantities, the parameters and χ², each with what the what-ifs have made of it. Their
// height never changes during a gesture, or the sliders below would move under the hand.

import { pValue } from "../twin/distributions";
import type { Summary } from "../twin/types";
import { anyOf } from "../twin/weights";
import { children, html, set, show, write } from "./dom";
import type { Picture, Shown } from "./picture";
import type { Scene } from "./scene";
import { isFitHidden, type Stage } from "./stage";
import { number, pair, parameterLabel, placeText, word } from "./words";

// The same limits as those of the warnings in eivwidgets/fitting/diagnostics.
const FALSE_ALARMS = 0.01;
const HARMLESS = 0.05;
// A derived quantity of more letters takes the room of two readouts.
const LONG = 26;
const NONE = "–";

interface Readout {
  name: string;
  label: string;
  text: string;
  remark: string;
  value?: number | null;
  u?: number;
  dof?: number;
  /** For the style sheet: "derived", an agreement, "stale". */
  kind?: string;
}

function ofDerived(scene: Scene, { name, unit, now, measured, accepted, stale }: Shown): Readout {
  const text = now ? pair(scene, now.value, now.u, unit) : NONE;
  const agreement = accepted && now?.agreement;
  let remark =
    measured &&
    word(scene, "parameter.measured", { value: pair(scene, measured.value, measured.u) });
  if (agreement) {
    remark = word(scene, `verdict.${agreement}`, {
      accepted: pair(scene, accepted.value, accepted.u, unit),
    });
  }
  const kind = ["derived", agreement, stale && "stale"].filter(Boolean).join(" ");
  return { name, label: name, text, remark: remark ?? "", value: now?.value, u: now?.u, kind };
}

function remarkOn(scene: Scene, { result, measuredResult }: Picture, index: number): string {
  const { name, fixed, low, high } = scene.model.parameters[index];
  const [value, { through, shared }] = [result?.values[index], scene.settings];
  if (fixed) return word(scene, "parameter.fixed");
  if (value === low || value === high) return word(scene, "parameter.at_bound");
  if (through && index === scene.model.parameters.length - 1) {
    return word(scene, "parameter.held", { place: placeText(scene, through) });
  }
  if (measuredResult) {
    const then = pair(scene, measuredResult.values[index], measuredResult.us[index]);
    return word(scene, "parameter.measured", { value: then });
  }
  return shared.includes(name) ? word(scene, "parameter.shared") : "";
}

function verdictOn({ used }: Picture, { chi2, dof, scaled, scatter }: Summary): string {
  if (chi2 === null) return anyOf(used.ux) || anyOf(used.uy) ? "chi2.ignored" : "chi2.none";
  if (dof <= 0) return "chi2.no_dof";
  if (scaled) return "chi2.scaled";
  if (scatter) return "chi2.widened";
  const chance = pValue(chi2, dof);
  const excess = Math.sqrt(chi2 / dof) - 1;
  if (chance < FALSE_ALARMS && excess > HARMLESS) return "chi2.large";
  return 1 - chance < FALSE_ALARMS && excess < -HARMLESS ? "chi2.small" : "chi2.usual";
}

export function chi2Text(scene: Scene, chi2: number): string {
  // Rounding noise, from points that lie on the fit.
  const shown = chi2 < 1e-9 ? 0 : chi2;
  return number(scene, shown, Math.min(6, Math.max(3, Math.ceil(Math.log10(shown + 1)))));
}

function ofGoodness(scene: Scene, picture: Picture): Readout {
  const { result, refusal, rows } = picture;
  const readout = { name: "chi2", label: "χ²", text: NONE, value: result?.chi2, dof: result?.dof };
  // Once Python has answered, the host shows why there is no fit, with the ways out.
  if (!result) return { ...readout, remark: rows.length && !scene.confirmed ? refusal : "" };
  const { chi2, dof } = result;
  const expected =
    dof > 0 ? ` (${word(scene, "chi2.expected", { dof: pair(scene, Math.round(dof), 0) })})` : "";
  const text = chi2 === null ? NONE : chi2Text(scene, chi2) + expected;
  return { ...readout, text, remark: word(scene, verdictOn(picture, result)) };
}

function readoutsFor(scene: Scene, picture: Picture): Readout[] {
  const { result } = picture;
  const parameters = scene.model.parameters.map((parameter, i) => {
    const [value, u] = [result?.values[i], result?.us[i]];
    const text = result ? pair(scene, result.values[i], result.us[i], parameter.unit) : NONE;
    const label = parameterLabel(scene, parameter);
    return { name: parameter.name, label, text, remark: remarkOn(scene, picture, i), value, u };
  });
  const all = [...picture.derived.map((each) => ofDerived(scene, each)), ...parameters];
  if (scene.settings.scatter) {
    const value = result?.scatter ?? null;
    const text = value === null ? NONE : number(scene, value, 2, scene.names.y.unit);
    all.push({ name: "scatter", label: word(scene, "scatter"), text, remark: "", value });
  }
  return [...all, ofGoodness(scene, picture)];
}

/** Such as "6 points", or "2 moved, bars changed". */
function detailOf(scene: Scene, picture: Picture): string {
  if (!picture.whatIf) {
    const [n, { leftOut, range, points }] = [picture.rows.length, scene.series[scene.active]];
    const all =
      leftOut.size || range ? points.x.reduce((sum, x) => sum + Number(!Number.isNaN(x)), 0) : n;
    if (all > n) return word(scene, "state.some_points", { n, all });
    return n === 1 ? word(scene, "state.one_point") : word(scene, "state.points", { n });
  }
  const own = picture.each.filter((_, i) => scene.series[i].original === i);
  const moved = own.reduce((sum, each) => sum + each.moved.length, 0);
  const added = own.reduce((sum, each) => sum + each.added, 0);
  const parts = [
    moved && word(scene, "state.moved", { n: moved }),
    added && word(scene, "state.added", { n: added }),
    own.some(({ resized }) => resized.ux || resized.uy) && word(scene, "state.resized"),
  ];
  return parts.filter(Boolean).join(", ");
}

const stateOf = (scene: Scene, { whatIf }: Picture) =>
  word(scene, whatIf ? "state.what_if" : "state.measured");

/** The result, for a screen reader. */
export function spoken(scene: Scene, picture: Picture): string {
  if (!picture.result) return picture.refusal;
  const readouts = readoutsFor(scene, picture);
  const values = readouts
    .filter(({ text }) => text !== NONE)
    .map((each) => `${each.label} ${each.text}`);
  return `${stateOf(scene, picture)}: ${values.join(", ")}. ${readouts.at(-1)?.remark}`;
}

export function stateBadgeOf({ store }: Stage) {
  const [badge, detail] = [html("strong"), html("span")];
  const draw = () => {
    write(badge, stateOf(store.shown, store.picture));
    write(detail, detailOf(store.shown, store.picture));
  };
  return { element: html("p", "state", {}, badge, detail), draw };
}

export function readoutsOf(stage: Stage) {
  const element = html("dl", "readouts");
  const make = () =>
    html("div", "readout", {}, html("dt"), html("dd", "value"), html("dd", "remark"));

  function draw(): void {
    const readouts = readoutsFor(stage.store.shown, stage.store.picture);
    show(element, !isFitHidden(stage));
    children(element, readouts.length, make).forEach((row, i) => {
      const { name, label, text, remark, value, u, dof, kind } = readouts[i];
      const [term, shown, note] = row.children;
      // The style sheet makes the letters of a long line smaller.
      const letters = label.length + text.length + 3;
      set(row, { "data-kind": kind, style: `--eiv-letters:${letters}` });
      if (!stage.store.inGesture) set(row, { "data-long": Boolean(kind) && letters > LONG });
      set(shown, {
        "data-readout": name,
        "data-value": value,
        "data-u": u,
        "data-dof": dof,
        title: text,
      });
      set(note, { title: remark || null });
      write(term, label);
      write(shown, text);
      write(note, remark);
    });
  }
  return { element, draw };
}
