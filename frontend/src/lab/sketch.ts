/** The points of an .eiv file, to be drawn and dragged while its kernel starts. */

import type { Link } from "../workspace";

interface Column {
  name: string;
  unit: string;
  values: (number | null)[];
  u: (number | null)[] | null;
  formula: object | null;
  rule: object | null;
  repeat_of?: number | null;
}

const isWhole = (numbers: Column["u"]): numbers is number[] =>
  numbers?.every(Number.isFinite) ?? false;

/** Nothing where only Python can tell where the points are, or where the file is no session. */
export function sketchOf(text: string): Link["points"] {
  try {
    const stored = JSON.parse(text);
    const series = stored.series?.[stored.active] ?? stored;
    const { table, what_if: supposed } = series;
    const columns: Column[] = table.columns;
    const [x, y] = (table.axes ?? [table.x, table.y]).map((index: number) => columns[index]);
    const isMoved = supposed.x.rows.length || supposed.y.rows.length;
    const isMean = columns.some((column) => typeof column.repeat_of === "number");
    if (isMoved || isMean || x.formula || y.formula) return;
    if (!x.values.length || !isWhole(x.values) || !isWhole(y.values)) return;
    const bars = ({ u, rule }: Column) => (!rule && isWhole(u) ? u : undefined);
    const names = { x: { name: x.name, unit: x.unit }, y: { name: y.name, unit: y.unit } };
    return { x: x.values, y: y.values, ux: bars(x), uy: bars(y), names };
  } catch {
    return;
  }
}
