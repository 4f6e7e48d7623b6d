/** The points of an .eiv file, to be drawn and dragged while its kernel starts. */

import { bareScene, type Scene, sketchedScene } from "../plot";

interface Column {
  name: string;
  unit: string;
  values: (number | null)[];
  u: (number | null)[] | null;
  formula: object | null;
  rule: object | null;
  repeat_of?: number | null;
  shared?: object;
}

const NO_FIT = { model: { tree: 0, variable: "x", parameters: [] }, isLine: false };

const isEmpty = (value: unknown): boolean =>
  typeof value === "object" && value ? Object.values(value).every(isEmpty) : value == null;
const isUsual = (setting: unknown) =>
  isEmpty(setting) || setting === false || setting === "auto" || setting === "propagation";

/**
 * A file of format 1, or a large one, has no sketch of its own. Its columns then serve, unless only
 * Python can tell where the points are, and are fitted where that surely gives Python's numbers.
 */
export function sketchOf(text: string): Scene | undefined {
  try {
    const stored = JSON.parse(text);
    if (stored.sketch) return sketchedScene(stored.sketch);
    const { table, what_if, left_out, range } = stored.series ? stored.series[0] : stored;
    const columns: Column[] = table.columns;
    const [x, y] = (table.axes ?? [table.x, table.y]).map((index: number) => columns[index]);
    const isWorkedOut = ({ formula, rule }: Column) =>
      formula || /readings/i.test(JSON.stringify(rule));
    const hasRepeats = columns.some((column) => column.repeat_of != null);
    const isLogarithmic = stored.view.log_x || stored.view.log_y;
    if (stored.series?.length > 1 || !isEmpty(what_if) || hasRepeats || isLogarithmic)
      return undefined;
    if (!x.values.length || isWorkedOut(x) || isWorkedOut(y)) return undefined;
    const points = {
      x: x.values,
      y: y.values,
      ux: x.rule ? null : x.u,
      uy: y.rule ? null : y.u,
      names: { x: { name: x.name, unit: x.unit }, y: { name: y.name, unit: y.unit } },
      leftOut: Object.keys(left_out).map((row): [number, string] => [Number(row), left_out[row]]),
      range,
    };
    const isBare = ({ rule, shared, u }: Column) => !rule && isEmpty(shared) && !u?.includes(null);
    const isPlain =
      isBare(x) && isBare(y) && !table.rho && Object.values(stored.settings).every(isUsual);
    return bareScene(points, isPlain ? {} : NO_FIT);
  } catch {
    return undefined;
  }
}
