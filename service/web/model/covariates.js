// The groups and stresses that life depends on: their controls, and their fields in a request.

import { currentState, go, withPrefix } from "../address.js";
import { covariatesOf, recordsOf } from "../data/records.js";
import { columnsOf, withRole } from "../data/roles.js";
import { readingOptions } from "../data/source.js";
import { element, labelled, select } from "../dom.js";
import { mistakeIn, numberIn } from "../inputs.js";

const GROUPS = { separate: "Separate groups", group: "Groups with one shape" };
export const STRESSES = {
  linear: "A stress: log-linear",
  log: "A stress: power law",
  celsius: "Arrhenius, in °C",
  kelvin: "Arrhenius, in K",
  fahrenheit: "Arrhenius, in °F",
};
const TEMPERATURES = ["celsius", "kelvin", "fahrenheit"];
const MOST_TESTED_SHOWN = 12;
export const IN_USE = " (in use)";

const chosenIn = (state) => Object.entries(withPrefix(state, "by."));

export const covariateTerm = (name, use) =>
  TEMPERATURES.includes(use) ? { name, relation: "arrhenius", unit: use } : { name, relation: use };

export function covariateFields(state, { dataset }) {
  const chosen = chosenIn(state),
    separate = chosen.find(([, use]) => use === "separate");
  if (separate && chosen.length > 1) {
    throw mistakeIn(
      `by.${separate[0]}`,
      "“Separate groups” goes with no other column. Choose “Groups with one shape”.",
    );
  }
  if (separate) return { by_group: separate[0] };
  if (!chosen.length) return {};
  return {
    covariates: chosen.map(([name, use]) => covariateTerm(name, use)),
    conditions: conditionsOf(state, chosen, dataset),
  };
}

// The condition of use comes first, so that the acceleration factors are against it.
function conditionsOf(state, chosen, dataset) {
  const inUse = new Map(
    chosen
      .filter(([, use]) => use in STRESSES)
      .map(([name]) => [name, numberIn(state, `at.${name}`)]),
  );
  const missing = [...inUse.keys()].filter((name) => inUse.get(name) === undefined);
  if (missing.length === inUse.size) return undefined;
  if (missing.length)
    throw mistakeIn(`at.${missing[0]}`, "Give a value in use for every stress, or for none.");
  const records = recordsOf(dataset);
  const distinct = (valueIn, suffix) => {
    const all = new Map(
      records.map((record) => {
        const pairs = chosen.map(([name]) => [name, valueIn(record, name)]);
        return [pairs.map((pair) => pair.join("=")).join(", ") + suffix, Object.fromEntries(pairs)];
      }),
    );
    return [...all].sort(([one], [other]) => one.localeCompare(other, "en", { numeric: true }));
  };
  const used = distinct((record, name) => inUse.get(name) ?? record.covariates?.[name], IN_USE);
  const tested = distinct((record, name) => record.covariates?.[name], "");
  return Object.fromEntries([...used, ...(tested.length <= MOST_TESTED_SHOWN ? tested : [])]);
}

// The covariates that the data have, and the columns of the file that could become one.
export function candidatesOf({ dataset, table, reading, options }) {
  const kept = [...covariatesOf(dataset)].map(([name, values]) => ({
    name,
    isNumeric: [...values].every((value) => typeof value === "number"),
  }));
  const columns = table ? columnsOf(table, options) : [];
  const unused = (table ? reading.columns : [])
    .filter((each) => each.could_be_covariate)
    .map(({ header, letter }) => ({
      name: header.slice(0, 100) || letter,
      isNumeric: true,
      column: columns.find((each) => each.letter === letter),
    }));
  return [...kept, ...unused].sort((one, other) => one.name.localeCompare(other.name));
}

export function showCovariates(state, data) {
  const candidates = candidatesOf(data);
  // A column that the data no longer have keeps its control, so that it can be turned off.
  const lost = chosenIn(state)
    .map(([name]) => ({ name }))
    .filter(({ name }) => !candidates.some((each) => each.name === name));
  const controls = [...candidates, ...lost].map(({ name, isNumeric, column }, index) => {
    const use = state[`by.${name}`] ?? "";
    const onchange = ({ target }) => {
      const options = column ? withRole(readingOptions(currentState()), column, "covariate") : {};
      const reading = Object.entries(options).map(([option, value]) => [`read.${option}`, value]);
      go({ ...Object.fromEntries(reading), [`by.${name}`]: target.value });
    };
    const choices = {
      "": "Not used",
      ...GROUPS,
      ...(isNumeric || use in STRESSES ? STRESSES : {}),
    };
    const inUse = element("input", {
      id: `in-use-${index}`,
      name: `at.${name}`,
      value: state[`at.${name}`] ?? "",
      inputMode: "decimal",
      placeholder: "optional",
    });
    const bound = labelled(`${name} in use`, inUse);
    bound.dataset.bound = "";
    return [
      labelled(
        `Treat ${name} as`,
        select({ id: `covariate-${index}`, onchange }, choices, use),
        "wide",
      ),
      use in STRESSES && bound,
    ];
  });
  return controls.length > 0 && element("div", { className: "fields" }, controls);
}
