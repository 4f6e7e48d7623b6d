// The Result tab: the quantities that follow from the fit, each as one line to type.

import { Button, Check, Field, Fold, Icon, Labelled, Notices, Select } from "../controls";
import type { Choice, Notice } from "../screen";
import { type Several, SideBySide } from "./series";
import "./result.css";

interface Value {
  text: string;
  value: string;
  u: string;
}

interface Input extends Record<"name" | "text" | "reading" | "shape" | "dof", string> {
  shapes: Choice[];
  /** Among several series: whether the value is the active one's alone. */
  own?: { label: string; is: boolean };
}

interface Form {
  inputs: Input[];
  pairs: { names: string[]; r: string }[];
  unit: string;
  accepted: string;
}

type BudgetRow = Record<"name" | "value" | "sensitivity" | "contribution" | "share", string>;

/** `putIn`, `equations` and `terms` are MathML, in which Python has escaped all text. */
interface Details {
  putIn: string;
  readings: string[];
  notices: Notice[];
  budget: (BudgetRow & { bar: number })[];
  limiting: string;
  checks: string[];
  equations: string[];
  terms: string[];
}

interface Quantity {
  name: string;
  text: string;
  about: string;
  measured: Value | null;
  supposed: Value | null;
  verdict: string | null;
  agreement: string | null;
  notices: Notice[];
  /** Only the quantity that is unfolded has these. */
  form?: Form;
  details?: Details | null;
}

interface Content {
  names: string[];
  isLine: boolean;
  quantities: Quantity[];
  series: Several | null;
  style: Record<string, string>;
}

const STYLES: [field: string, label: string, choices: Record<string, string>][] = [
  ["digits", "Digits of u", { 1: "one", 2: "two", 3: "three", pdg: "PDG rule" }],
  ["rounding", "Round u", { nearest: "to nearest", up: "up" }],
  ["notation", "Notation", { pm: "±", parentheses: "1.23(4)", latex: "LaTeX" }],
  ["decimal", "Decimals", { ".": "point", ",": "comma" }],
];

const SAMPLES = [
  ["g = 4*pi^2/slope", "from T² against L"],
  ["rho = slope*pi*d^2/4", "a wire's resistivity"],
  ["x0 = -intercept/slope", "where the line meets the x axis"],
];

/** Not while the arrow keys pass through the tabs, nor where a keyboard would cover the screen. */
const wantsFocus = () =>
  !document.querySelector("[role=tab]:focus-visible") && !matchMedia("(pointer: coarse)").matches;

// So that typing can begin before Python has answered.
const EMPTY: Content = { names: [], isLine: false, quantities: [], series: null, style: {} };

export function Result({ content = EMPTY }: { content?: Content }) {
  const { names, quantities, series, style } = content;
  const [first = "slope"] = names;
  return (
    <div class="eiv-pane">
      {series && <SideBySide series={series} />}
      {quantities.map((quantity, i) => (
        <Card key={i} quantity={quantity} />
      ))}
      <div key="new" class="eiv-form">
        <Field
          label="Formula of a new quantity"
          value=""
          data-formula
          placeholder={quantities.length ? "+ another quantity" : `name = a formula of ${first}`}
          sets={(text) => ({ kind: "result.formula", name: "", text })}
          focused={!quantities.length && !series && wantsFocus()}
          explains
        />
        {names.length > 0 && (
          <p class="eiv-quiet">
            Work out a quantity from {names.slice(0, 12).join(", ")}
            {names.length > 12 && ", …"}. You are asked for the value of any other name.
          </p>
        )}
        {!quantities.length && !series && content.isLine && (
          <dl class="eiv-samples">
            {SAMPLES.map(([text, about]) => (
              <>
                <dt>
                  <Button look="link" does={{ kind: "result.formula", name: "", text }}>
                    {text}
                  </Button>
                </dt>
                <dd>{about}</dd>
              </>
            ))}
          </dl>
        )}
      </div>
      <Fold title="Rounding">
        <div class="eiv-inline">
          {STYLES.filter(([field]) => style[field]).map(([field, label, known]) => (
            <Labelled text={label}>
              <Select
                label={label}
                value={style[field]}
                choices={Object.entries({ [style[field]]: style[field], ...known }).map(
                  ([value, label]) => ({ value, label }),
                )}
                sets={(value) => ({ kind: "result.style", field, value })}
              />
            </Labelled>
          ))}
        </div>
      </Fold>
    </div>
  );
}

const Headline = ({ name, value, kind }: { name: string; value: Value; kind: string }) => (
  <span data-derived={kind} data-value={value.value} data-u={value.u}>
    {name} = <b>{value.text}</b>
  </span>
);

function Card({ quantity }: { quantity: Quantity }) {
  const { name, measured, supposed, form, details } = quantity;
  const putIn = details?.putIn && (
    <Formulas label="With the values put in" parts={[details.putIn]} />
  );
  return (
    <section class="eiv-quantity" aria-label={name}>
      <div class="eiv-inline">
        <Field
          label={`Formula of ${name}`}
          value={quantity.text}
          data-formula
          sets={(text) => ({ kind: "result.formula", name, text })}
        />
        <Button
          look="plain"
          aria-label={`Details of ${name}`}
          aria-expanded={Boolean(form)}
          does={{ kind: "result.open", name: form ? "" : name }}
        >
          <Icon name="down" />
        </Button>
        <Button look="plain" aria-label={`Remove ${name}`} does={{ kind: "result.remove", name }}>
          <Icon name="close" />
        </Button>
      </div>
      {quantity.about && <p class="eiv-quiet">{quantity.about}</p>}
      {form?.inputs.map((input, i) => (
        <div key={input.name} class="eiv-input">
          <span>{input.name} =</span>
          <Field
            label={`Value of ${input.name}`}
            value={input.text}
            placeholder="0.40 ± 0.01 mm, or mean(41, 40, 38) µm"
            sets={(text) => ({ kind: "result.input", name, of: input.name, part: "text", text })}
            focused={!input.text && form.inputs.findIndex(({ text }) => !text) === i}
          />
          <small>{input.reading}</small>
          {input.own && (
            <small>
              <Check
                checked={input.own.is}
                sets={(wanted) => ({ kind: "result.own", name, of: input.name, wanted })}
              >
                {input.own.label}
              </Check>
            </small>
          )}
        </div>
      ))}
      {!supposed && putIn}
      {measured && (
        <p class="eiv-headline">
          <Headline name={name} value={measured} kind="measured" />
          {supposed && <small>measured</small>}
          <span data-agreement={quantity.agreement ?? undefined}>{quantity.verdict}</span>
        </p>
      )}
      {supposed && <div class="eiv-if">{putIn}</div>}
      {supposed && (
        <p class="eiv-headline eiv-if">
          <Headline name={name} value={supposed} kind="what-if" />
          <small>what-if{details && ", like all below"}</small>
        </p>
      )}
      <Notices notices={[...quantity.notices, ...(details?.notices ?? [])]} />
      {form && (
        <div class="eiv-inline">
          <Labelled text="Accepted value">
            <Field
              label="Accepted value"
              value={form.accepted}
              placeholder="with its unit"
              sets={(text) => ({ kind: "result.accepted", name, text })}
            />
          </Labelled>
          <Labelled text="Unit of the result">
            <Field
              label="Unit of the result"
              value={form.unit}
              placeholder="automatic"
              sets={(text) => ({ kind: "result.unit", name, text })}
            />
          </Labelled>
        </div>
      )}
      {details && <Budget details={details} />}
      {form?.inputs.some(({ text }) => text) && <Distributions name={name} form={form} />}
    </section>
  );
}

const Formulas = ({ label, parts }: { label: string; parts: string[] }) => (
  // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it
  <section class="eiv-formulas" tabIndex={0} aria-label={label}>
    {parts.map((markup) => (
      <div dangerouslySetInnerHTML={{ __html: markup }} />
    ))}
  </section>
);

function Budget({ details }: { details: Details }) {
  const { budget, limiting, readings, checks, equations, terms } = details;
  return (
    <>
      {readings.map((text) => (
        <p class="eiv-quiet">{text}</p>
      ))}
      <table class="eiv-table" aria-label="Budget">
        <tr>
          <th>Budget</th>
          <th>Contribution</th>
          <th>Share of u²</th>
        </tr>
        {budget.map(({ name, contribution, share, bar }) => (
          <tr>
            <th scope="row">{name}</th>
            <td>{contribution}</td>
            <td class="eiv-wide-cell">
              <div class="eiv-share">
                <span>
                  <i data-part={bar < 0 ? 1 : 0} style={{ width: `${100 * Math.abs(bar)}%` }} />
                </span>
                {share}
              </div>
            </td>
          </tr>
        ))}
      </table>
      {limiting && (
        <p>
          <Button look="link" does={{ kind: "why.explain", name: limiting }}>
            What limits {limiting}, and what to measure better
          </Button>
        </p>
      )}
      <Fold title="95 % interval and checks">
        {checks.map((text) => (
          <p>{text}</p>
        ))}
      </Fold>
      <Fold title="Working">
        <Formulas label="Derivatives" parts={equations} />
        <Formulas label="Variance" parts={terms} />
        <table class="eiv-table" aria-label="Sensitivities">
          <tr>
            <th>Input</th>
            <th>Value</th>
            <th>Sensitivity</th>
          </tr>
          {budget
            .filter(({ value }) => value)
            .map(({ name, value, sensitivity }) => (
              <tr>
                <th scope="row">{name}</th>
                <td>{value}</td>
                <td>{sensitivity}</td>
              </tr>
            ))}
        </table>
      </Fold>
    </>
  );
}

function Distributions({ name, form }: { name: string; form: Form }) {
  const sets = (of: string, part: string) => (text: string) => ({
    kind: "result.input",
    ...{ name, of, part, text },
  });
  return (
    <Fold title="Distributions and correlations">
      {form.inputs
        .filter(({ shapes }) => shapes.length)
        .map(({ name: of, shape, shapes, dof }) => (
          <div key={of} class="eiv-inline">
            <Labelled text={`Distribution of ${of}`}>
              <Select
                label={`Distribution of ${of}`}
                value={shape}
                choices={shapes}
                sets={sets(of, "shape")}
              />
            </Labelled>
            <Labelled text="Degrees of freedom">
              <Field
                label={`Degrees of freedom of ${of}`}
                value={dof}
                placeholder="∞"
                sets={sets(of, "dof")}
              />
            </Labelled>
          </div>
        ))}
      <div class="eiv-inline">
        {form.pairs.map(({ names, r }) => (
          <Labelled key={String(names)} text={`r(${names.join(", ")})`}>
            <Field
              label={`Correlation of ${names.join(" and ")}`}
              value={r}
              placeholder="0"
              sets={(text) => ({ kind: "result.correlate", name, names, text })}
            />
          </Labelled>
        ))}
      </div>
    </Fold>
  );
}
