// The global minimum of S: walk once round the half circle of directions and polish each valley.

import { type Profile, profile } from "./profile";
import type { Cloud } from "./types";

// Shallow lines are searched as y against x and steep ones as x against y. The two ranges overlap.
const EDGE = 1.05;
const STRIDE = 0.2;
const LONGEST_STEP = 0.08;
const SHORTEST_STEP = 1e-11;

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

function lowestValley(cloud: Cloud, w: Float64Array): Profile | null {
  // Many points with |ρ| = 1 would each ask for a fine grid of their own.
  const finest = Math.min(0.05, 1e-5 * cloud.x.length);
  let best: Profile | null = null;
  let left = profile(cloud, -EDGE, w);
  while (left.slope < EDGE) {
    const wanted = Math.min(LONGEST_STEP, STRIDE * left.reach || LONGEST_STEP);
    const step = Math.max(wanted, finest * Math.abs(left.slope), SHORTEST_STEP);
    const right = profile(cloud, left.slope + Math.min(step, LONGEST_STEP), w);
    if (left.gradient < 0 && right.gradient >= 0) {
      const valley = polish(cloud, left, right, w);
      if (!best || valley.s < best.s) best = valley;
    }
    left = right;
  }
  return best;
}

/** The slope at the global minimum. It is not finite where that is vertical, or S has none. */
export function bestSlope(cloud: Cloud): number {
  const w = new Float64Array(cloud.x.length);
  if (cloud.varX.every((variance) => variance === 0)) {
    // S is then a parabola, and one Newton step lands on its foot.
    const { gradient, curvature } = profile(cloud, 0, w);
    return -gradient / curvature;
  }
  const shallow = lowestValley(cloud, w);
  const steep = lowestValley(swapped(cloud), w);
  if (steep && (!shallow || steep.s < shallow.s)) return 1 / steep.slope;
  return shallow ? shallow.slope : Number.NaN;
}
