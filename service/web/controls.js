// Labelled controls whose values live in the address. Each is empty, or unticked, by default.

import { element, labelled, select } from "./dom.js";

export const textControl = (state, name, label, placeholder = "") =>
  labelled(label, element("input", { id: name, name, value: state[name] ?? "", placeholder }));

export const choiceControl = (state, name, label, choices) =>
  labelled(label, select({ id: name, name }, choices, state[name]), "wide");

export function tickControl(state, name, label) {
  const box = element("input", { id: name, name, type: "checkbox", checked: Boolean(state[name]) });
  return element("label", { className: "check" }, box, " ", label);
}

// A row of controls, with a title if it has one.
export function controlRow(title, ...controls) {
  const legend = title && element("legend", {}, title);
  const row = element(title ? "fieldset" : "div", { className: "fields" }, legend, controls);
  row.dataset.bound = "";
  return row;
}
