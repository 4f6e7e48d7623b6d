// A column's heading: its role, name, unit and uncertainty are set here, and nowhere else.

import { Field, Icon } from "../controls";
import { Item, Menu } from "../menu";
import type { Offer } from "../screen";
import type { Cursor } from "./cursor";
import { type Column, widthOf } from "./sheet";

interface HeadingProps {
  cursor: Cursor;
  column: Column;
  place: number;
  /** What the field with the focus takes, for the line under the table. */
  onHint(hint: string): void;
}

export const offerItem = ({ label, action, chosen }: Offer & { chosen?: boolean }) => (
  <Item does={action} chosen={chosen}>
    {label}
  </Item>
);

export function Heading({ cursor, column, place, onHint }: HeadingProps) {
  const unit = column.inherits ? "" : column.unit;
  const { key, name, role, plotted, roles = [], tools = [], typed = {} } = column;

  /** Enter goes on through the headings, and from the last to the first empty row. */
  function next(from: HTMLElement): void {
    const fields = [...(from.closest("tr")?.querySelectorAll<HTMLInputElement>("input") ?? [])];
    const following = fields[fields.indexOf(from as HTMLInputElement) + 1];
    (following ?? cursor).focus();
    if (!following) cursor.go(cursor.count, 0);
  }

  function field(part: keyof typeof typed, label: string) {
    const text = typed[part];
    return (
      text && (
        <Field
          label={label}
          data-part={part}
          value={text.value}
          placeholder={text.empty}
          title={text.value}
          style={{ flexGrow: (text.value || text.empty).length + 2 }}
          sets={(text) => ({ kind: "data.heading", key, part, text })}
          onEnter={next}
          onFocus={(event: FocusEvent) => {
            (event.target as HTMLInputElement).select();
            onHint(text.hint);
          }}
          onMouseDown={(event: MouseEvent) => {
            // WebKit would go on to place the caret, and so undo the selection.
            const input = event.target as HTMLInputElement;
            if (input.matches(":focus")) return;
            event.preventDefault();
            input.focus();
          }}
          onFocusOut={() => onHint("")}
        />
      )
    );
  }

  const face = (
    <>
      <span>{role}</span>
      <Icon name="down" />
    </>
  );
  return (
    <th scope="col" style={{ width: widthOf(column) }}>
      <div class="eiv-role" data-plotted={plotted || undefined}>
        {role && (
          <Menu label={`Column ${name}`} aria-label={`${name}: ${role}`} face={face} look="plain">
            {roles.length > 0 && <h4>This column is</h4>}
            {roles.map(offerItem)}
            {roles.length > 0 && <hr />}
            {tools.map(offerItem)}
            <Item
              does={() => {
                cursor.focus();
                cursor.takeColumns(place, place);
              }}
            >
              Select its cells
            </Item>
          </Menu>
        )}
      </div>
      <div class="eiv-named">
        {field("name", `Name of ${name}`) ?? <b title={name}>{name}</b>}
        {(typed.unit || unit) && <span>/</span>}
        {field("unit", `Unit of ${name}`) ?? (unit && <span>{unit}</span>)}
      </div>
      <div class="eiv-named">
        {typed.rule && <span>±</span>}
        {field("rule", `Uncertainty of ${name}`)}
      </div>
    </th>
  );
}
