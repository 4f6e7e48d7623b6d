// Slope, intercept and χ², and how the what-ifs have changed them. Their height never changes, or
// the sliders below would move under the hand.

import type { Summary } from "../twin/types";
import { html, set, show, write } from "./dom";
import type { Scene } from "./scene";
import { type Stage, standIn } from "./stage";
import { counted, number, pair, verdict, whatIfs } from "./words";

// About as many characters as fit in a line of the side column.
const ROOM = 23;
// Per cent. Below this a long unit is cut short instead.
const SMALLEST = 65;

function readout(name: string, label: string) {
  const value = html("span", "value", { "data-readout": name });
  const note = html("span", "remark");
  const element = html(
    "div",
    "readout",
    {},
    html("dt", "", {}, label),
    html("dd", "", {}, value, note),
  );
  return (text: string, remark: string, numbers: Record<string, number | null | undefined>) => {
    const share = Math.max(SMALLEST, Math.floor((100 * ROOM) / text.length));
    const isLong = share < 100;
    set(value, { ...numbers, style: isLong && `font-size:${share}%`, title: isLong && text });
    write(value, text);
    write(note, remark);
    set(note, { title: remark || null });
    return element;
  };
}

/** Such as "+1.2 u", in units of the earlier uncertainty. */
export function change(scene: Scene, now: number, then: number, u: number): string {
  const steps = (now - then) / u;
  if (!Number.isFinite(steps)) return "";
  const size =
    Math.abs(steps) < 10 ? Math.abs(steps).toFixed(1) : number(scene, Math.abs(steps), 2);
  return `${size === "0.0" ? "" : steps < 0 ? "−" : "+"}${size.replace(".", scene.style.decimal ?? ".")} u`;
}

function goodness(scene: Scene, { chi2, dof }: Summary): string {
  if (chi2 === null) return "–";
  // Rounding noise, from points that lie on the line.
  const shown = chi2 < 1e-9 ? 0 : chi2;
  const ratio = dof ? ` = ${number(scene, shown / dof, 2)}` : "";
  return `${number(scene, shown, Math.min(6, Math.max(3, Math.ceil(Math.log10(shown + 1)))))} / ${dof}${ratio}`;
}

export function readoutsOf(stage: Stage) {
  const badge = html("strong");
  const detail = html("span");
  const rows = [
    readout("slope", "slope"),
    readout("intercept", "intercept"),
    readout("chi2", "χ²/dof"),
  ];
  const list = html("dl", "", {}, ...rows.map((row) => row("", "", {})));
  const element = html("div", "readouts", {}, html("p", "state", {}, badge, detail), list);

  function draw(): void {
    const { shown: scene, picture } = stage.store;
    const { result, measuredResult, whatIf } = picture;
    const { names } = scene.measured;
    show(element, !standIn(stage));
    write(badge, whatIf ? "What-if" : "Measured");
    const out = scene.leftOut.size ? `, ${scene.leftOut.size} left out` : "";
    write(detail, whatIf ? whatIfs(picture) : counted(picture.rows.length, "point") + out);

    const parameters = [
      ["slope", "uSlope", names.slopeUnit],
      ["intercept", "uIntercept", names.y.unit],
    ] as const;
    parameters.forEach(([value, u, unit], i) => {
      let remark = "";
      if (measuredResult) {
        const steps =
          result && change(scene, result[value], measuredResult[value], measuredResult[u]);
        const then = pair(scene, measuredResult[value], measuredResult[u]);
        remark = steps ? `${steps} from ${then}` : `measured ${then}`;
      } else if (i === 1 && scene.settings.through) {
        remark = `line held at (${scene.settings.through.map((at) => pair(scene, at, 0)).join(", ")})`;
      }
      const text = result ? pair(scene, result[value], result[u], unit) : "–";
      rows[i](text, remark, { "data-value": result?.[value], "data-u": result?.[u] });
    });
    const scaled = result?.scaled && result.chi2 !== null ? "; u scaled" : "";
    const numbers = { "data-value": result?.chi2, "data-dof": result?.dof };
    rows[2](
      result ? goodness(scene, result) : "–",
      result ? verdict(result) + scaled : "",
      numbers,
    );
  }
  return { element, draw };
}
