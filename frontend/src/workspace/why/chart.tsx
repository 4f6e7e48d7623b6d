// A small chart of lines, areas and dots, and the strip that sets a value beside another in a table.

import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import { evenTicks } from "../../plot/axes";

type Span = [number, number];

interface Axis {
  name: string;
  unit: string;
  range: Span;
}

export interface ChartData {
  label: string;
  x: Axis;
  y: Axis;
  /** Each stroke is a list of (x, y). `look` names its style in why.css, and `key` its meaning. */
  marks: { look: string; strokes: Span[][]; key: string }[];
}

/** In per cent of the strip's width. */
export interface StripData {
  centre: number;
  band: Span;
  reach: Span | null;
  spot: number | null;
}

const [HEIGHT, TOP, BOTTOM] = [200, 24, 162];
const DIGIT_WIDTH = 6.8;

function scale([low, high]: Span, from: number, to: number) {
  const pixel = (value: number) => from + ((value - low) / (high - low)) * (to - from);
  return (value: number) => Math.max(-1e6, Math.min(1e6, Math.round(10 * pixel(value)) / 10));
}

/** It is drawn afresh for each width, so that its text never shrinks. */
export function Chart({ chart: { label, x, y, marks } }: { chart: ChartData }) {
  const element = useRef<HTMLElement>(null);
  const [width, setWidth] = useState(300);
  const id = useId();
  useLayoutEffect(() => {
    const resizes = new ResizeObserver(([{ contentRect }]) => setWidth(contentRect.width || 300));
    resizes.observe(element.current as HTMLElement);
    return () => resizes.disconnect();
  }, []);

  const up = evenTicks(y.range, 3, y);
  const left = Math.round(12 + DIGIT_WIDTH * Math.max(3, ...up.labels.map(({ length }) => length)));
  const right = width - 16;
  const across = evenTicks(x.range, Math.max(2, (right - left) / 95), x);
  const [toX, toY] = [scale(x.range, left, right), scale(y.range, BOTTOM, TOP)];
  // A stroke of no length, with round caps, is a dot.
  const path = (stroke: Span[]) => `M${stroke.map(([a, b]) => `${toX(a)} ${toY(b)}`).join("L")}h0`;
  const keyed = marks.filter(({ key }) => key);
  return (
    <figure ref={element} class="eiv-chart">
      <figcaption>{label}</figcaption>
      <svg width={width} height={HEIGHT} aria-hidden="true">
        <clipPath id={id}>
          <rect x={left} y={TOP} width={right - left} height={BOTTOM - TOP} />
        </clipPath>
        <path data-look="axes" d={`M${left} ${TOP}V${BOTTOM}H${right}`} />
        {across.values.map((value, i) => (
          <text x={toX(value)} y={BOTTOM + 16} text-anchor="middle">
            {across.labels[i]}
          </text>
        ))}
        {up.values.map((value, i) => (
          <text x={left - 6} y={toY(value) + 4} text-anchor="end">
            {up.labels[i]}
          </text>
        ))}
        <text x={right} y={BOTTOM + 33} text-anchor="end">
          {across.title}
        </text>
        <text y={14}>{up.title}</text>
        <g clip-path={`url(#${id})`}>
          {marks.flatMap(({ look, strokes }) =>
            strokes.map((stroke) => <path data-look={look} d={path(stroke)} />),
          )}
        </g>
      </svg>
      <div class="eiv-keys">
        {keyed.map(({ look, key }) => (
          <span>
            <svg width="18" height="10" aria-hidden="true">
              <path data-look={look} d={look === "area" ? "M1 1H17V9H1z" : "M0 5H18"} />
            </svg>
            {key}
          </span>
        ))}
      </div>
    </figure>
  );
}

export function Strip({ strip }: { strip?: StripData }) {
  if (!strip) return null;
  const between = ([low, high]: Span) => ({ left: `${low}%`, width: `${high - low}%` });
  return (
    <div class="eiv-beside" aria-hidden="true">
      <i data-look="band" style={between(strip.band)} />
      <i data-look="centre" style={{ left: `${strip.centre}%` }} />
      {strip.reach && <i data-look="reach" style={between(strip.reach)} />}
      {strip.spot !== null && <i data-look="spot" style={{ left: `${strip.spot}%` }} />}
    </div>
  );
}
