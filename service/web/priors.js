// Priors, given as a range that holds the parameter with 95 % probability.

import { element, labelled } from "./dom.js";
import { capitalised } from "./format.js";
import { mistakeIn, parseNumber } from "./inputs.js";

// The middle 95 % of a normal distribution is this many standard deviations wide.
const WIDTH = 2 * 1.959964;
const PARAMETERS = { exponential: ["mean_life"], rayleigh: ["rate"], lognormal: ["sigma", "mu"] };

const parametersOf = ({ distribution, fixed = {} }) =>
  (PARAMETERS[distribution] ?? ["shape", "scale"]).filter((name) => !(name in fixed));

// The family is part of the name, since a shape means something else in each.
const nameOf = ({ distribution }, parameter) => `prior.${distribution}.${parameter}`;

export function priorsOf(state, model) {
  return parametersOf(model).flatMap((on) => {
    const name = nameOf(model, on),
      text = state[name]?.trim();
    if (!text) return [];
    const ends = text.split(/\s+to\s+|\s+/).map((each) => parseNumber(each, name));
    const [low, high] = on === "mu" ? ends : ends.map(Math.log);
    if (ends.length !== 2 || !(Number.isFinite(low) && low < high)) {
      throw mistakeIn(name, "Give a rising range, such as 1.5 to 3. Only mu can be 0 or less.");
    }
    return [
      {
        on,
        family: on === "mu" ? "normal" : "lognormal",
        mu: (low + high) / 2,
        sigma: (high - low) / WIDTH,
      },
    ];
  });
}

export function showPriors(state, model) {
  const controls = parametersOf(model).map((parameter) => {
    const name = nameOf(model, parameter);
    const input = element("input", {
      id: name,
      name,
      value: state[name] ?? "",
      placeholder: "no prior",
    });
    return labelled(`${capitalised(parameter.replace("_", " "))} lies within`, input);
  });
  const place = element("div", { className: "fields" }, controls);
  place.dataset.bound = "";
  return place;
}
