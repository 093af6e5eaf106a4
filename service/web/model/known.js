// Parameters that are taken as known, and not estimated.

import { controlRow, textControl } from "../controls.js";
import { paragraph } from "../dom.js";
import { mistakeIn, numberIn } from "../inputs.js";
import { parametersOf } from "./parameters.js";

// The Weibull's shape is the usual one to know, so it has a control in plain view.
// The others are named with their family, since a shape means something else in each.
const controlOf = ({ distribution }, { name }) =>
  distribution === "weibull" && name === "shape" ? "shape" : `known.${distribution}.${name}`;

// A request's `fixed`, or undefined if nothing is known.
export function knownValues(state, model, data) {
  if (state.shape.trim() && model.distribution !== "weibull") {
    throw mistakeIn(
      "shape",
      "This is for the Weibull only. Choose that model, or clear this and use “Other known parameters”.",
    );
  }
  const known = parametersOf(model, data?.dataset)
    .map((each) => [each.name, numberIn(state, controlOf(model, each))])
    .filter(([, value]) => value !== undefined);
  return known.length ? Object.fromEntries(known) : undefined;
}

export function showKnown(state, model, data) {
  const controls = parametersOf(model, data?.dataset)
    .filter((each) => controlOf(model, each) !== "shape")
    .map((each) => textControl(state, controlOf(model, each), `Known ${each.title}`, "unknown"));
  return [
    controlRow("", controls),
    paragraph("muted", "A known value holds for every cause, group and component."),
  ];
}
