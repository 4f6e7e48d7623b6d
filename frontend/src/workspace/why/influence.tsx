// Influence: a bar for each point's share of the variance, and the result without that point.

import { Button, Fold, Section, useConnection } from "../controls";
import { does } from "./action";
import { Chart, type ChartData, Strip, type StripData } from "./chart";

interface Row {
  label: string;
  share: number;
  text: string;
  /** From x and from y, where they can be told apart. */
  parts: number[];
  point?: number;
  without?: string;
  strip?: StripData;
}

export interface InfluenceContent {
  said: string;
  headings: string[];
  split: string[];
  points: Row[];
  groups: Row[];
  notes: string[];
  together: ChartData | null;
}

function Bar({ row, among }: { row: Row; among: Row[] }) {
  const longest = Math.max(...among.map(({ share }) => share)) || 1;
  return (
    <td class="eiv-wide-cell">
      <div class="eiv-share" data-share={row.share}>
        <span>
          {(row.parts.length ? row.parts : [row.share]).map((share, part) => (
            <i data-part={part} style={{ width: `${(100 * Math.max(share, 0)) / longest}%` }} />
          ))}
        </span>
        {row.text}
      </div>
    </td>
  );
}

export function Influence({ content }: { content: InfluenceContent }) {
  const { store } = useConnection();
  const { headings, split, points, groups, together } = content;
  const { selection } = store.scene;
  const isSelected = (point?: number) => point !== undefined && selection.includes(point);
  const toggle = (point?: number) =>
    point !== undefined && store.select(String(selection) === String(point) ? [] : [point]);
  return (
    <>
      <Section title="Which points matter">
        <p>{content.said}</p>
        <table class="eiv-table" aria-label="Influence of the points">
          <tr>
            <th>Point</th>
            <th>Share of {headings[0]}</th>
            <th colSpan={2}>{headings[1]}</th>
          </tr>
          {points.map((row) => (
            <tr
              data-bar={row.point}
              aria-current={isSelected(row.point) || undefined}
              onClick={() => toggle(row.point)}
            >
              <th scope="row">
                {row.point === undefined ? (
                  row.label
                ) : (
                  <Button
                    look="plain"
                    aria-label={`Point ${row.label}`}
                    aria-pressed={isSelected(row.point)}
                    does={() => {}}
                  >
                    {row.label}
                  </Button>
                )}
              </th>
              <Bar row={row} among={points} />
              <td>{row.without}</td>
              <td class="eiv-strip-cell">
                <Strip strip={row.strip} />
              </td>
            </tr>
          ))}
        </table>
        <div class="eiv-keys">
          {split.map((name, part) => (
            <span>
              <i data-part={part} /> from u({name})
            </span>
          ))}
        </div>
        <p class="eiv-quiet">{content.notes.join(" ")}</p>
      </Section>
      {groups.length > 0 && (
        <Section title="All points, in tenths along x">
          <table class="eiv-table" aria-label="Influence along x">
            <tr>
              <th>x</th>
              <th>Share of {headings[0]}</th>
            </tr>
            {groups.map((row, index) => (
              <tr>
                <th scope="row">
                  <Button look="plain" does={does("influence", "group", { index })}>
                    {row.label}
                  </Button>
                </th>
                <Bar row={row} among={groups} />
              </tr>
            ))}
          </table>
        </Section>
      )}
      {together && (
        <Fold title="Slope and intercept together">
          <Chart chart={together} />
        </Fold>
      )}
    </>
  );
}
