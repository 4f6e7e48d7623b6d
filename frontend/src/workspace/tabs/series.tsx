// Several series in the Result tab: their parameters side by side, and the questions about them.

import { useState } from "preact/hooks";
import { Button, Fold, Labelled, Options, useConnection } from "../controls";
import { Share } from "../model";

export interface Several {
  parameters: { name: string; unit: string; shared: boolean }[];
  quantities: { name: string; unit: string }[];
  rows: { name: string; cells: string[]; failure: string }[];
  isSupposed: boolean;
  questions: { name: string; label: string; answer: string | null }[];
  fitted: string[];
}

const choicesOf = (names: string[]) => names.map((name) => ({ value: name, label: name }));

export function SideBySide({ series }: { series: Several }) {
  const { parameters, quantities, rows, questions, fitted } = series;
  const columns = [...quantities, ...parameters, { name: "χ²", unit: "" }];
  return (
    <section aria-label="Series">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div class="eiv-sideways" tabIndex={0}>
        <table class="eiv-table" aria-label="Parameters of the series">
          <tr>
            <th>{series.isSupposed ? <span class="eiv-if">What-if</span> : "Series"}</th>
            {columns.map(({ name, unit }) => (
              <th>
                {name}
                {unit && ` / ${/[ /·]/.test(unit) ? `(${unit})` : unit}`}
              </th>
            ))}
          </tr>
          {rows.map(({ name, cells, failure }) => (
            <tr>
              <th scope="row">{name}</th>
              {failure ? (
                <td colSpan={columns.length} class="eiv-quiet" data-prose>
                  {failure}
                </td>
              ) : (
                cells.map((cell) => <td>{cell}</td>)
              )}
            </tr>
          ))}
          <tr>
            <th scope="row" class="eiv-quiet" colSpan={1 + quantities.length}>
              Shared
            </th>
            {parameters.map(({ name, shared }) => (
              <td key={name}>
                <Share name={name} shared={shared} />
              </td>
            ))}
          </tr>
        </table>
      </div>
      <div class="eiv-inline">
        {questions.map(({ name, label, answer }) => (
          <Button
            key={name}
            aria-pressed={answer !== null}
            does={{ kind: "result.compare", name, wanted: answer === null }}
          >
            {label}
          </Button>
        ))}
        {fitted.length > 1 && <Crossing key={String(fitted)} names={fitted} />}
      </div>
      <div role="status" class="eiv-form">
        {questions.map(({ name, answer }) => answer && <p data-answer={name}>{answer}</p>)}
      </div>
      {fitted.length > 2 && questions.length > 0 && <Collect series={series} />}
    </section>
  );
}

function Crossing({ names }: { names: string[] }) {
  const [first, setFirst] = useState(names[0]);
  const [second, setSecond] = useState(names[1]);
  const choices = choicesOf(names);
  return (
    <span class="eiv-inline">
      <Button does={{ kind: "result.cross", first, second }}>Where do they cross?</Button>
      {names.length > 2 && (
        <>
          <Options label="First series" value={first} choices={choices} onChoice={setFirst} />
          <Options label="Second series" value={second} choices={choices} onChoice={setSecond} />
        </>
      )}
    </span>
  );
}

function Collect({ series: { fitted, questions } }: { series: Several }) {
  const connection = useConnection();
  const names = questions.map(({ name }) => name);
  const [chosen, choose] = useState("");
  const parameter = names.includes(chosen) ? chosen : names[0];

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const fields = (event.currentTarget as HTMLElement).querySelectorAll("input");
    const [heading, ...values] = [...fields].map(({ value }) => value);
    connection.act({ kind: "result.collect", parameter, heading, values });
  }

  return (
    <Fold title="Make a point of each series">
      <form class="eiv-inline" onSubmit={submit}>
        <Labelled text="Plot">
          <Options label="Plot" value={parameter} choices={choicesOf(names)} onChoice={choose} />
        </Labelled>
        <Labelled text="against">
          <input class="eiv-field" placeholder="T / K" />
        </Labelled>
        {fitted.map((name) => (
          <Labelled key={name} text={`Its value for ${name}`}>
            <input class="eiv-field" defaultValue={name.match(/^-?[\d.,]+/)?.[0]} />
          </Labelled>
        ))}
        <p class="eiv-quiet">They take the place of the series, which Undo brings back.</p>
        <button type="submit" class="eiv-button">
          Fit these points
        </button>
      </form>
    </Fold>
  );
}
