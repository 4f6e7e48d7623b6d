// Each tab shows the content of the Python module of its name, in eivwidgets/widgets/tabs.

import { Data } from "./data";
import { Handouts } from "./handouts";
import { Report } from "./report";
import { Result } from "./result";
import { Why } from "./why";

export const TABS = [
  { name: "data", title: "Data", View: Data },
  { name: "result", title: "Result", View: Result },
  { name: "why", title: "Why", View: Why },
  { name: "report", title: "Report", View: Report },
  { name: "handouts", title: "Handouts", View: Handouts },
];
