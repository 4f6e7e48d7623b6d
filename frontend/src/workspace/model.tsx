// What is fitted to what: the model's menu, and the menu of each axis's label.

import { Check, Field, Fold, Icon, Labelled, useConnection } from "./controls";
import { Item, Menu } from "./menu";
import type { Choice, Model, Parameter } from "./screen";

export function ModelMenu({ model }: { model: Model }) {
  // A curve's name would not say what its parameters are.
  const shown = model.formula || model.label;
  const face = (
    <>
      <span>{shown}</span>
      <Icon name="down" />
    </>
  );
  const title = shown === model.label ? model.formula : `${model.label}: ${shown}`;
  return (
    <Menu
      label={model.label}
      face={face}
      aria-label={`Model: ${title || shown}`}
      data-model
      title={title}
    >
      {(close) => (
        <div class="eiv-form eiv-models">
          <Labelled text="Type any formula">
            <Field
              label="Formula of the model"
              value={model.formula}
              placeholder={model.example}
              sets={(text) => ({ kind: "model.choose", text })}
              onTaken={close}
              explains
              focused
            />
          </Labelled>
          {model.readings.map((text) => (
            <p class="eiv-quiet">{text}</p>
          ))}
          <div>
            {model.choices.map(({ value, label, hint }) => (
              <Item
                does={{ kind: "model.choose", text: value }}
                chosen={value === model.chosen}
                title={hint}
              >
                {label}
              </Item>
            ))}
          </div>
          <Parameters model={model} />
          <Check checked={model.scatter} sets={(on) => ({ kind: "model.scatter", on })}>
            Fit scatter beyond the bars
          </Check>
        </div>
      )}
    </Menu>
  );
}

const SETTINGS = { fixed: "Fixed value", start: "Start", low: "Least", high: "Most" };

function Setting({ of, what }: { of: Parameter; what: keyof typeof SETTINGS }) {
  return (
    <td>
      <Field
        label={`${SETTINGS[what]} of ${of.name}`}
        value={of[what]}
        placeholder={what === "fixed" ? "fitted" : ""}
        sets={(text) => ({ kind: "model.constrain", name: of.name, what, text })}
      />
    </td>
  );
}

function Parameters({ model }: { model: Model }) {
  const { parameters, canShare, isCurve } = model;
  const name = (each: Parameter) => (
    <th scope="row">
      {each.name} <small>{each.unit}</small>
    </th>
  );
  if (!parameters.length) return null;
  return (
    <>
      <table class="eiv-settings">
        <tr>
          <td />
          <th>Fix at</th>
          {canShare && <th>Shared</th>}
        </tr>
        {parameters.map((each) => (
          <tr key={each.name}>
            {name(each)}
            <Setting of={each} what="fixed" />
            {canShare && (
              <td>
                <Share name={each.name} shared={each.shared} />
              </td>
            )}
          </tr>
        ))}
      </table>
      {isCurve && (
        <Fold title="Starting values and bounds">
          <table class="eiv-settings">
            <tr>
              <td />
              <th>Start</th>
              <th>Least</th>
              <th>Most</th>
            </tr>
            {parameters.map((each) => (
              <tr key={each.name}>
                {name(each)}
                <Setting of={each} what="start" />
                <Setting of={each} what="low" />
                <Setting of={each} what="high" />
              </tr>
            ))}
          </table>
        </Fold>
      )}
    </>
  );
}

export const Share = ({ name, shared }: { name: string; shared: boolean }) => (
  <Check
    checked={shared}
    aria-label={`Share ${name} between the series`}
    sets={(on) => ({ kind: "model.share", name, on })}
  />
);

export function AxisMenu(props: { axis: "x" | "y"; model: Model; onDone(): void }) {
  const { store } = useConnection();
  const { axis, model, onDone } = props;
  const { formula, columns, forms } = model.axes[axis];
  const plot = (formula: string) => ({ kind: "model.axis", axis, formula });
  const item = ({ value, label, hint }: Choice) => (
    <Item does={plot(value)} chosen={value === formula} hint={hint}>
      {label}
    </Item>
  );
  const scale = axis === "x" ? "logX" : "logY";
  const isLogarithmic = Boolean(store.scene.view[scale]);
  return (
    <>
      {forms.map(item)}
      {columns.length > 0 && <h4>Another column</h4>}
      {columns.map(item)}
      <div class="eiv-form">
        <Labelled text="A formula">
          <Field
            label={`Formula of the ${axis} axis`}
            value={formula}
            sets={plot}
            onTaken={onDone}
            explains
          />
        </Labelled>
      </div>
      <Item
        does={() => store.commit({ kind: "view", view: { [scale]: !isLogarithmic } })}
        chosen={isLogarithmic}
      >
        Logarithmic scale
      </Item>
    </>
  );
}
