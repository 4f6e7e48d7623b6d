// The global minimum of S: walk once round the half circle of directions and polish each valley.

import { anyOf } from "../weights";
import type { Cloud } from "./cloud";
import { condensed } from "./condensed";
import { type Profile, profile } from "./profile";

// Shallow lines are searched as y against x and steep ones as x against y. The two ranges overlap.
const EDGE = 1.05;
const STRIDE = 0.2;
const LONGEST_STEP = 0.08;
const SHORTEST_STEP = 1e-11;
const WORTH_CONDENSING = 2000;
// Condensed points misjudge S by a few per cent, so each valley this near the lowest is polished.
const CLOSE_ENOUGH = 1.3;

const swapped = (cloud: Cloud): Cloud => ({
  ...cloud,
  x: cloud.y,
  y: cloud.x,
  varX: cloud.varY,
  varY: cloud.varX,
});

/** Newton's steps, falling back on halving whenever one would leave the bracket. */
function polish(cloud: Cloud, left: Profile, right: Profile, w: Float64Array): Profile {
  let low = left.slope;
  let high = right.slope;
  let here = left.s < right.s ? left : right;
  for (let step = 0; step < 100 && here.gradient !== 0; step++) {
    const change = -here.gradient / here.curvature;
    const newton = here.slope + change;
    const inside = here.curvature > 0 && newton >= low && newton <= high;
    here = profile(cloud, inside ? newton : (low + high) / 2, w);
    const size = Math.abs(here.slope);
    if ((inside && Math.abs(change) <= 1e-12 * size + 1e-17) || high - low <= 1e-15 * size) break;
    if (here.gradient < 0) low = here.slope;
    else high = here.slope;
  }
  return here;
}

function valleysOf(cloud: Cloud, w: Float64Array): Profile[] {
  // Many points with |ρ| = 1 would each ask for a fine grid of their own.
  const finest = Math.min(0.05, 1e-5 * cloud.x.length);
  const valleys = [];
  let left = profile(cloud, -EDGE, w);
  while (left.slope < EDGE) {
    const wanted = Math.min(LONGEST_STEP, STRIDE * left.reach || LONGEST_STEP);
    const step = Math.max(wanted, finest * Math.abs(left.slope), SHORTEST_STEP);
    const right = profile(cloud, left.slope + Math.min(step, LONGEST_STEP), w);
    if (left.gradient < 0 && right.gradient >= 0) valleys.push(polish(cloud, left, right, w));
    left = right;
  }
  return valleys;
}

/** The foot of the valley that this slope lies in, or none if that is far beyond the edge. */
function downhill(cloud: Cloud, slope: number, w: Float64Array): Profile[] {
  const start = profile(cloud, slope, w);
  let step = (-2 * start.gradient) / Math.abs(start.curvature);
  step = Math.sign(step) * Math.min(Math.abs(step), STRIDE * start.reach, LONGEST_STEP);
  if (!step || slope + step === slope) return [start];
  for (; Math.abs(step) < 4; step *= 2) {
    const end = profile(cloud, slope + step, w);
    if (end.gradient * step < 0) continue;
    return [step > 0 ? polish(cloud, start, end, w) : polish(cloud, end, start, w)];
  }
  return [];
}

/** The valleys among the shallow lines, and those among the steep ones with the axes swapped. */
function bothRanges(cloud: Cloud, w: Float64Array): Profile[][] {
  const ranges = [cloud, swapped(cloud)];
  const few = cloud.x.length > WORTH_CONDENSING ? condensed(cloud) : cloud;
  if (2 * few.x.length < cloud.x.length) {
    const rough = [few, swapped(few)].map((range) => valleysOf(range, w));
    const limit = CLOSE_ENOUGH * Math.min(...rough.flat().map((valley) => valley.s));
    const exact = rough.map((valleys, i) =>
      valleys.flatMap(({ slope, s }) => (s <= limit ? downhill(ranges[i], slope, w) : [])),
    );
    if (exact.flat().length) return exact;
  }
  return ranges.map((range) => valleysOf(range, w));
}

/** The slope at the global minimum. It is not finite where that is vertical, or S has none. */
export function bestSlope(cloud: Cloud, w: Float64Array): number {
  if (!anyOf(cloud.varX)) {
    // S is then a parabola, and one Newton step lands on its foot.
    const { gradient, curvature } = profile(cloud, 0, w);
    return -gradient / curvature;
  }
  const [shallow, steep] = bothRanges(cloud, w);
  const all = [...shallow, ...steep.map((valley) => ({ ...valley, slope: 1 / valley.slope }))];
  return all.sort((a, b) => a.s - b.s)[0]?.slope ?? Number.NaN;
}
