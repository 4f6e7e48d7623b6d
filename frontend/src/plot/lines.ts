// The fit with its band, the lines that it is compared with, and the key to those.

import { bandFactor } from "../twin/line";
import { maxMin } from "../twin/others";
import { type Method, NoFit, type Straight } from "../twin/types";
import { changeDetector, children, html, set, svg, write } from "./dom";
import { attempt } from "./picture";
import type { Pin, Scene } from "./scene";
import { band, straight } from "./shapes";
import { type Stage, standIn } from "./stage";
import { METHOD_NAMES } from "./words";

interface Entry {
  label: string;
  lines: Straight[];
  style: string;
}

// So that lines are told apart without their colours too.
const DASHES = ["7 4", "2 3", "10 3 2 3", "4 4", "14 4", "1 4"];

const from = (line: { slope: number; intercept: number }): Straight[] => [
  { slope: line.slope, centreX: 0, centreY: line.intercept },
];

export const numbered = (i: number) =>
  `stroke:var(--eiv-line-${i % 6});stroke-dasharray:${DASHES[i % 6]}`;

export const pinStyle = (i: number) =>
  `stroke:var(--eiv-line-${5 - (i % 6)});stroke-dasharray:${DASHES[(i + 4) % 6]}`;

/** A pin that was made in other units has no place on these axes. */
export const comparable = (pin: Pin, { measured: { names } }: Scene) =>
  pin.xUnit === names.x.unit && pin.yUnit === names.y.unit;

export const sample = () =>
  svg(
    "svg",
    "sample",
    { width: 26, height: 8, "aria-hidden": "true" },
    svg("path", "", { d: "M0 4h26" }),
  );

function methodEntries({ store, guides }: Stage): Entry[] {
  const { settings, view } = store.shown;
  const { used, result } = store.picture;
  const wanted = [...view.overlays, ...guides.methods];
  return Object.entries(METHOD_NAMES).flatMap(([name, label], i) => {
    if (!wanted.includes(name) || name === result?.method) return [];
    if (name === "max_min")
      return [{ label, lines: maxMin(used, settings.through), style: numbered(i) }];
    const other = attempt(used, { ...settings, method: name as Method, scale: null });
    return other instanceof NoFit ? [] : [{ label, lines: [other], style: numbered(i) }];
  });
}

function entriesOf(stage: Stage, methods: Entry[]): Entry[] {
  const { shown: scene, picture } = stage.store;
  const entries = [...methods];
  stage.guides.lines.forEach((line, i) => {
    entries.push({
      label: line.label,
      lines: from(line),
      style: `stroke-dasharray:${DASHES[i % 6]}`,
    });
  });
  scene.pins.forEach((pin, i) => {
    if (!scene.view.pins || !pin.fit || !comparable(pin, scene)) return;
    entries.push({ label: pin.name, lines: from(pin.fit), style: pinStyle(i) });
  });
  if (picture.measuredResult) {
    const style = "stroke:var(--eiv-fit);opacity:.65";
    entries.unshift({ label: "measured", lines: from(picture.measuredResult), style });
  }
  return entries.filter((entry) => entry.lines.length);
}

export function linesLayer(stage: Stage) {
  const area = svg("path", "band");
  const others = svg("g", "others");
  const line = svg("path", "line");
  const element = svg("g", "", {}, area, others, line);
  const legend = html("div", "legend");
  const note = svg("text", "note", { y: 14, "text-anchor": "end" });
  const methodsChanged = changeDetector();
  let methods: Entry[] = [];

  function draw(): void {
    const { frame, store } = stage;
    const hidden = standIn(stage) !== null;
    const { fit, result, whatIf } = store.picture;
    const { bandLevel, overlays } = store.shown.view;
    const best = fit ? [fit] : result ? from(result) : [];
    set(line, { d: hidden || !result ? "" : straight(frame, best[0]) });
    set(area, { d: hidden || !fit ? "" : band(frame, fit, bandFactor(fit, bandLevel)) });
    set(note, { x: frame.right });
    write(note, hidden || !fit ? "" : `${Number((100 * bandLevel).toPrecision(4))} % band`);

    if (methodsChanged(store.picture, overlays, stage.guides)) methods = methodEntries(stage);
    const entries = hidden ? [] : entriesOf(stage, methods);
    children(others, entries.length, () => svg("path")).forEach((path, i) => {
      const { lines, style } = entries[i];
      set(path, { style, d: lines.map((each) => straight(frame, each)).join("") });
    });

    const keyed = entries.filter((entry) => entry.label).slice(0, 10);
    if (keyed.length && result) {
      const label = whatIf ? "what-if" : METHOD_NAMES[result.method];
      keyed.unshift({ label, lines: [], style: "stroke:var(--eiv-accent);stroke-width:2" });
    }
    const row = () => html("div", "", {}, sample(), html("span"));
    children(legend, keyed.length, row).forEach(({ children: [swatch, label] }, i) => {
      set(swatch, { style: keyed[i].style });
      write(label, keyed[i].label);
    });
    // In the corner that the line leaves empty, where it stays for the whole of a gesture.
    const falling = ((store.picture.measuredResult ?? result)?.slope ?? 0) < 0;
    const side = falling ? "right:16px" : `left:${frame.left + 8}px`;
    set(legend, { style: `top:${frame.top + 4}px;${side}`, hidden: !keyed.length });
  }
  return { element, legend, note, draw };
}
