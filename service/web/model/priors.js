// Priors: a row of controls for each, and their form in a request.

import { go } from "../address.js";
import { choiceControl, controlRow, textControl } from "../controls.js";
import { button, byId, element, labelled, select } from "../dom.js";
import { capitalised } from "../format.js";
import { mistakeIn, neededNumberIn } from "../inputs.js";
import { parametersOf } from "./parameters.js";

// Each form has its title, and then the labels of its two numbers.
const FORMS = {
  range: ["A range, 95 % sure", "From", "To"],
  gamma: ["Gamma", "Its shape", "Its rate"],
  lognormal: ["Lognormal", "Mean of the logarithm", "Its standard deviation"],
  normal: ["Normal", "Mean", "Standard deviation"],
};
const FORM_TITLES = Object.fromEntries(Object.entries(FORMS).map(([key, [title]]) => [key, title]));
const CAN_BE_NEGATIVE = ["mu", "coefficient"];
// The middle 95 % of a normal distribution is this many standard deviations wide.
const WIDTH = 2 * 1.959964;

// What a prior can be on: a parameter, for all causes or components or for one of them.
// `prefix` starts the names of the controls. `data` has the `causes` and the `dataset`.
export function priorTargets(prefix, model, data) {
  const parameters = parametersOf(model, data?.dataset);
  if (model.distribution === "exponential")
    parameters.unshift({ name: "mean_life", title: "mean life", on: "mean_life" });
  const owners = [
    ...(model.by_cause ? data.causes.map((cause) => [cause, { cause }]) : []),
    ...(model.population === "mixture" ? [1, 2] : []).map((component) => [
      `component ${component}`,
      { component },
    ]),
  ];
  return parameters.flatMap(({ name, title, on, covariate }) => {
    // The family is part of the name, since a shape means something else in each.
    const control = `${prefix}${model.distribution}.${name}`;
    const ofOwners = (on === "share" ? [] : owners).map(([owner, fields]) => ({
      control: `${control}.${owner}`,
      title: `${title} for ${owner}`,
      fields: { on, covariate, ...fields },
    }));
    return [{ control, title, fields: { on, covariate } }, ...ofOwners];
  });
}

export const chosenTargets = (state, targets) =>
  targets.filter(({ control }) => Object.hasOwn(FORMS, state[control]));

const numberControls = (control) => [`${control}:1`, `${control}:2`];

// The forms that have been chosen, which decide what controls there are.
export const priorForms = (state) =>
  Object.entries(state).filter(([name, value]) => name.includes("prior.") && value in FORMS);

export function priorsOf(state, targets) {
  return chosenTargets(state, targets).map(({ control, title, fields }) => {
    const names = numberControls(control),
      family = state[control];
    if (names.some((name) => !state[name]?.trim()))
      throw mistakeIn("", `Give both numbers of the prior on the ${title}, or remove it.`);
    const [first, second] = names.map((name) => neededNumberIn(state, name));
    if (family === "gamma") return { ...fields, family, shape: first, rate: second };
    if (family !== "range") return { ...fields, family, mu: first, sigma: second };

    const isNormal = CAN_BE_NEGATIVE.includes(fields.on);
    if (first >= second || (!isNormal && first <= 0)) {
      const sign = isNormal ? "" : " above 0";
      throw mistakeIn("", `Give the ${title} a rising range${sign}, such as 1.5 to 3.`);
    }
    const [low, high] = isNormal ? [first, second] : [Math.log(first), Math.log(second)];
    return {
      ...fields,
      family: isNormal ? "normal" : "lognormal",
      mu: (low + high) / 2,
      sigma: (high - low) / WIDTH,
    };
  });
}

// `id` is that of the list from which a prior is added.
export function showPriors(state, targets, id) {
  const chosen = chosenTargets(state, targets);
  const rows = chosen.map(({ control, title }) => {
    const names = numberControls(control),
      [, ...labels] = FORMS[state[control]];
    const remove = () => {
      byId(id).focus();
      go(Object.fromEntries([control, ...names].map((name) => [name, null])));
    };
    return controlRow(
      `Prior on the ${title}`,
      choiceControl(state, control, "Given as", FORM_TITLES),
      names.map((name, index) => textControl(state, name, labels[index])),
      button("Remove", remove, { ariaLabel: `Remove the prior on the ${title}` }),
    );
  });
  const others = targets
    .filter((each) => !chosen.includes(each))
    .map(({ control, title }) => [control, capitalised(title)]);
  // A button adds it, since the arrow keys change a list's value at every step.
  const list = select({ id }, Object.fromEntries(others), others[0]?.[0]);
  const add = button("Add the prior", () => list.value && go({ [list.value]: "range" }), {
    id: `${id}-button`,
  });
  return [rows, element("div", { className: "fields" }, labelled("A prior on", list, "wide"), add)];
}
