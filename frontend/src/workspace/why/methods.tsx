// Methods: the slope by each, the choice among them, and the conventions for its uncertainty.

import { useId } from "preact/hooks";
import { Button, Check, Field, Fold, Labelled, Select } from "../controls";
import type { Choice } from "../screen";
import { does } from "./action";
import { Chart, type ChartData, Strip, type StripData } from "./chart";

interface MethodRow extends Record<"name" | "label" | "title" | "assumes" | "verdict", string> {
  met: boolean | null;
  text?: string;
  strip?: StripData;
  current?: boolean;
  usable: boolean;
  takesRatio?: boolean;
  drawn: boolean;
}

interface ConventionRow extends Record<"name" | "label" | "u" | "about" | "programs", string> {
  scaled: boolean;
  current: boolean;
}

export interface MethodsContent {
  heading: string;
  rows: MethodRow[];
  isAutomatic: boolean;
  ratio: string;
  conventions: { said: string; heading: string; rows: ConventionRow[] };
  steps?: {
    chart: ChartData;
    where: string;
    step: number;
    last: number;
    reweighting: boolean | null;
  };
}

export interface ChoicesContent {
  method: string;
  methods: Choice[];
  convention: string;
  conventions: Choice[];
  scaled: boolean;
  canScale: boolean;
}

const act = (verb: string, fields: object) => does("methods", verb, fields);
const MARKS = { true: ["✓", "Met"], false: ["✗", "Not met"], null: ["?", "Unknown"] };

function Mark({ met }: { met: boolean | null }) {
  const [sign, word] = MARKS[`${met}`];
  return (
    <span role="img" aria-label={word} data-met={String(met)}>
      {sign}
    </span>
  );
}

export function Methods({ content }: { content: MethodsContent }) {
  const { rows, conventions, steps } = content;
  const group = useId();
  const inUse = rows.find(({ current }) => current)?.name;
  return (
    <>
      <table class="eiv-table" aria-label="The slope by each method">
        <tr>
          <th>Method</th>
          <th colSpan={2}>{content.heading}</th>
          <th>Suits</th>
          <th>Draw</th>
        </tr>
        {rows.map(({ name, label, title, current = false, ...row }) => (
          <tr key={name} data-method={name} aria-current={current || undefined}>
            <th scope="row" title={title}>
              <Check
                type="radio"
                name={group}
                checked={current}
                disabled={!row.usable}
                sets={() => act("method", { name })}
              >
                {label}
              </Check>
            </th>
            <td>{row.text ?? "–"}</td>
            <td class="eiv-strip-cell">
              <Strip strip={row.strip} />
            </td>
            <td title={row.verdict}>
              <Mark met={row.met} />
            </td>
            <td>
              {!current && (row.text || row.drawn) && (
                <Check
                  checked={row.drawn}
                  aria-label={`Draw ${label} on the plot`}
                  sets={(on) => act("overlay", { name, on })}
                />
              )}
            </td>
          </tr>
        ))}
      </table>
      <Check
        checked={content.isAutomatic}
        sets={(on) => act("method", { name: on ? "auto" : inUse })}
      >
        Choose the method from the uncertainties
      </Check>
      <div>
        <Fold title="What each method assumes">
          {rows.map(({ name, title, assumes, met, verdict, takesRatio }) => (
            <div key={name}>
              <p>
                <b>{title}.</b> {assumes}
              </p>
              <p class="eiv-quiet">
                <Mark met={met} /> {verdict}
              </p>
              {takesRatio && (
                <Labelled text="Use it with the ratio u(y)/u(x)">
                  <Field
                    label="Use it with the ratio u(y)/u(x)"
                    value={content.ratio}
                    sets={(text) => act("ratio", { method: name, text })}
                    explains
                  />
                </Labelled>
              )}
            </div>
          ))}
        </Fold>
        <Fold title="Why programs print different uncertainties">
          <p>{conventions.said}</p>
          <table class="eiv-table" aria-label="Conventions for the uncertainty">
            <tr>
              <th>Convention</th>
              <th>{conventions.heading}</th>
            </tr>
            {conventions.rows.map(({ name, scaled, label, u, about, programs, current }) => (
              <tr key={label} aria-current={current || undefined}>
                <th scope="row" data-prose>
                  <Check
                    type="radio"
                    name={`${group}u`}
                    checked={current}
                    sets={() => act("convention", { name, scaled })}
                  >
                    {label}
                  </Check>
                  <p class="eiv-quiet">{[scaled ? "" : `${about}.`, programs].join(" ")}</p>
                </th>
                <td>{u}</td>
              </tr>
            ))}
          </table>
        </Fold>
        {steps && (
          <Fold title="How the slope is found">
            <Chart chart={steps.chart} />
            <div class="eiv-inline">
              <Button enabled={steps.step > 0} does={act("step", { by: -1 })}>
                Back
              </Button>
              <Button enabled={steps.step < steps.last} does={act("step", { by: 1 })}>
                Next step
              </Button>
              {steps.reweighting !== null && (
                <Check checked={steps.reweighting} sets={(on) => act("reweight", { on })}>
                  Only re-weight (a common mistake)
                </Check>
              )}
            </div>
            <p class="eiv-quiet" role="status">
              {steps.where}
            </p>
          </Fold>
        )}
      </div>
    </>
  );
}

/** For a curve, which has no table of rivals. */
export function MethodChoices({ content }: { content: ChoicesContent }) {
  const { convention, scaled } = content;
  return (
    <>
      <Labelled text="Method">
        <Select
          label="Method"
          value={content.method}
          choices={content.methods}
          sets={(name) => act("method", { name })}
        />
      </Labelled>
      <Labelled text="How the uncertainties are worked out">
        <Select
          label="Convention"
          value={convention}
          choices={content.conventions}
          sets={(name) => act("convention", { name, scaled })}
        />
      </Labelled>
      {content.canScale && (
        <Check checked={scaled} sets={(scaled) => act("convention", { name: convention, scaled })}>
          Take their size from the scatter, not from the bars
        </Check>
      )}
    </>
  );
}
