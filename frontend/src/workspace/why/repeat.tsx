// Repeat: the experiment simulated many times, at any noise.

import { useState } from "preact/hooks";
import { Button, Section, useConnection } from "../controls";
import { does } from "./action";
import { Chart, type ChartData, Strip, type StripData } from "./chart";

export interface RepeatContent {
  stops: string[];
  noise: number;
  slower: string;
  premise: string;
  charts: ChartData[];
  bias?: string;
  methods?: { label: string; current: boolean; strip: StripData; median: string; spread: string }[];
}

function Noise({ stops, noise }: RepeatContent) {
  const connection = useConnection();
  const [held, setHeld] = useState<{ index: number } | null>(null);
  const index = held?.index ?? noise;

  function slide({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    const mine = { index: Number(currentTarget.value) };
    setHeld(mine);
    connection.act(does("repeat", "noise", mine), () =>
      setHeld((now) => (now === mine ? null : now)),
    );
  }

  return (
    <label class="eiv-noise">
      Noise
      <input
        type="range"
        max={stops.length - 1}
        value={index}
        aria-valuetext={stops[index]}
        onInput={slide}
      />
      <span aria-hidden="true">{stops[index]}</span>
    </label>
  );
}

export function Repeat({ content }: { content: RepeatContent }) {
  const { stops, slower, methods } = content;
  const [histogram, ...charts] = content.charts;
  return (
    <>
      <div class="eiv-inline">
        {stops.length > 0 && <Noise {...content} />}
        <Button does={does("repeat", "again")}>Draw again</Button>
        {slower && <Button does={does("repeat", "more")}>{slower}</Button>}
      </div>
      <Chart chart={histogram} />
      {methods && (
        <Section title="Which methods find the true slope">
          <p>{content.bias}</p>
          <table class="eiv-table" aria-label="The slopes that each method finds">
            <tr>
              <th>Method</th>
              <th>Middle 68 %, beside the truth</th>
              <th>Median</th>
              <th>Spread</th>
            </tr>
            {methods.map(({ label, current, strip, median, spread }) => (
              <tr aria-current={current || undefined}>
                <th scope="row">{label}</th>
                <td class="eiv-wide-cell">
                  <Strip strip={strip} />
                </td>
                <td>{median}</td>
                <td>{spread}</td>
              </tr>
            ))}
          </table>
        </Section>
      )}
      {charts.map((chart) => (
        <Chart chart={chart} />
      ))}
      <p class="eiv-quiet">{content.premise}</p>
    </>
  );
}
