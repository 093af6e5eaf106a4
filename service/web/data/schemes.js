// The schemes by which a life test stops, for a dataset and for a simulation.

import { element, labelled, select } from "../dom.js";
import { counted } from "../format.js";
import { mistakeIn, numbersIn } from "../inputs.js";
import { SCHEME_LABELS } from "./vocabulary.js";

export const SCHEMES = {
  type1: { title: "Stops at a time (Type I)", fields: ["n", "time_limit"] },
  type2: { title: "Stops at a failure (Type II)", fields: ["n"] },
  progressive: { title: "Progressive Type II", fields: ["removals"] },
  progressive_hybrid: {
    title: "Progressive, with a time limit",
    fields: ["removals", "time_limit"],
  },
};

export const titlesOf = (schemes) =>
  Object.fromEntries(Object.entries(schemes).map(([type, { title }]) => [type, title]));

// The controls of a dataset's scheme. Only those of the chosen type are shown.
export function schemeControls(scheme = {}) {
  const controls = Object.entries(SCHEME_LABELS).map(([name, label]) => {
    const value = [scheme[name] ?? []].flat().join(" ");
    return labelled(label, element("input", { id: `scheme-${name}`, name, value }));
  });
  const showFieldsOf = (type) => {
    for (const each of controls) each.hidden = !SCHEMES[type]?.fields.includes(each.control.name);
  };
  showFieldsOf(scheme.type);
  const types = select(
    { id: "read-scheme", name: "scheme", onchange: ({ target }) => showFieldsOf(target.value) },
    { "": "None: running units are rows", ...titlesOf(SCHEMES) },
    scheme.type,
  );
  return [labelled("Test scheme", types, "wide"), controls];
}

export function chosenScheme(elements) {
  const type = elements.scheme.value;
  if (!type) return undefined;
  const values = SCHEMES[type].fields.map((name) => {
    const numbers = numbersIn({ [name]: elements[name].value }, name);
    if (name === "removals" && numbers.length) return [name, numbers];
    if (numbers.length === 1) return [name, numbers[0]];
    const wanted =
      name === "removals" ? "a number for each failure, such as 2 0 0 5" : "one number";
    throw mistakeIn("", `Give “${SCHEME_LABELS[name]}” ${wanted}.`);
  });
  return { type, ...Object.fromEntries(values) };
}

export function describeScheme({ type, n, failures, time_limit, removals, ages }) {
  if (type === "field") {
    const units = ages.reduce((sum, each) => sum + (each.count ?? 1), 0);
    return `${counted(units, "unit")} in the field`;
  }
  const start = removals
    ? `${removals.join(", ")} units withdrawn at the failures`
    : counted(n, "unit");
  if (time_limit) return `${start}, stopped at the time ${time_limit}`;
  return failures ? `${start}, stopped at failure ${failures}` : `${start}, run to the end`;
}
