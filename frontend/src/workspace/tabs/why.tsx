// The Why tab: a sentence that answers, and under it the evidence of the page that is chosen.

import { Button, NoticeLine, Select } from "../controls";
import type { Choice, Notice } from "../screen";
import { does } from "../why/action";
import { Influence, type InfluenceContent } from "../why/influence";
import { type ChoicesContent, MethodChoices, Methods, type MethodsContent } from "../why/methods";
import { Repeat, type RepeatContent } from "../why/repeat";
import "../why/why.css";

interface Content {
  page: string;
  pages: Choice[];
  failure?: Notice;
  canReset?: boolean;
  parameter: string;
  parameters?: string[];
  lead?: string;
  more?: string[];
  scope?: string[];
  isSupposed?: boolean;
  influence?: InfluenceContent;
  methods?: MethodsContent;
  choices?: ChoicesContent;
  repeat?: RepeatContent;
  direct?: string[][];
}

export function Why({ content }: { content?: Content }) {
  if (!content) return <p class="eiv-pane eiv-quiet">Starting…</p>;
  const { parameters = [], more = [], scope = [], failure, direct } = content;
  return (
    <div class="eiv-pane eiv-why">
      <div class="eiv-inline eiv-pages">
        {content.pages.map(({ value, label }) => (
          <Button aria-pressed={value === content.page} does={{ kind: "why.page", name: value }}>
            {label}
          </Button>
        ))}
        <span class="eiv-gap" />
        {parameters.length > 1 && (
          <Select
            label="Parameter"
            value={content.parameter}
            choices={parameters.map((name) => ({ value: name, label: name }))}
            sets={(name) => ({ kind: "why.parameter", name })}
          />
        )}
      </div>
      {failure && (
        <NoticeLine notice={failure}>
          {content.canReset && (
            <Button does={does("methods", "method", { name: "auto" })}>Automatic method</Button>
          )}
        </NoticeLine>
      )}
      <div role="status">
        <p class="eiv-lead">{content.lead}</p>
        <p>{more.join(" ")}</p>
        <p class={content.isSupposed ? "eiv-if" : "eiv-quiet"}>{scope.join(" ")}</p>
      </div>
      {content.influence && <Influence content={content.influence} />}
      {content.methods && <Methods content={content.methods} />}
      {content.choices && <MethodChoices content={content.choices} />}
      {content.repeat && <Repeat content={content.repeat} />}
      {direct && (
        <table class="eiv-table" aria-label="The line beside the direct fit">
          {direct.map((row, i) => (
            <tr>{row.map((cell, j) => (i && j ? <td>{cell}</td> : <th>{cell}</th>))}</tr>
          ))}
        </table>
      )}
    </div>
  );
}
