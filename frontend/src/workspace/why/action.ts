import type { Action } from "../screen";

/** Calls `on_verb` of a page in eivwidgets/widgets/why. */
export const does = (page: string, verb: string, fields: object = {}): Action => ({
  kind: "why.do",
  page,
  verb,
  ...fields,
});
