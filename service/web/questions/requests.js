// The parts of a request that several questions share.

import { recordsOf } from "../data/records.js";
import { cohortsIn, mistakeIn, numberIn, numbersIn } from "../inputs.js";
import { bestInterval } from "../model/choice.js";
import { parametersOf } from "../model/parameters.js";
import { priorsOf, priorTargets } from "../model/priors.js";

const BAYESIAN = ["bayes", "lindley"];
const LIKELIHOOD = ["newton", "em"];

export const reportedFields = (state) => ({
  level: Number(state.level),
  sides: state.sides,
  b_lives: numbersIn(state, "b_lives"),
  times: numbersIn(state, "times"),
});

// Maximum likelihood, with the best interval that applies.
export function usualEstimate(state, { data, fields }) {
  const request = { ...fields, ...reportedFields(state), intervals: [bestInterval(fields)] };
  return data.sample.failures ? request : { ...request, intervals: ["chi_square"], sides: "lower" };
}

// The same, with the choices that only the question of life offers.
export function chosenEstimate(state, model) {
  const { method, interval } = state,
    request = { ...usualEstimate(state, model), age: numberIn(state, "age") };
  if (!LIKELIHOOD.includes(method)) {
    const targets = priorTargets("prior.", model.form, model.data);
    const priors = BAYESIAN.includes(method) ? priorsOf(state, targets) : undefined;
    return { ...request, method, priors, intervals: undefined };
  }
  return { ...request, method, ...(interval && { intervals: [interval] }) };
}

// A plot's band is of the table's kind. Where a plot has no such band, it shows none.
export function plotRequest(
  { times: _times, method: _method, priors: _priors, intervals = [], ...request },
  kind,
) {
  return { ...request, kind, intervals: intervals.filter((each) => each !== "chi_square") };
}

// A decision rests on the fitted model or, without failures, on one that is wholly known.
export function decisionFields(state, { data, form, fields, fixed = {} }) {
  const level = Number(state.level);
  if (data?.sample.failures) return fields && { ...fields, level };
  const { distribution, threshold, population } = form,
    known = { distribution, threshold, population };
  if (population === "mixture")
    throw mistakeIn("model", "A mixture must be fitted to failures. Choose another model.");
  const isKnown = parametersOf(known).every(({ name }) => name in fixed);
  return isKnown ? { ...known, parameters: fixed, level } : null;
}

export function forecastFields(state, data, { parameters, covariates = [], by_group }) {
  const fields = { horizons: numbersIn(state, "horizons"), renewal: Boolean(state.renewal) };
  const typed = cohortsIn(state, "fleet");
  if (!typed.length) {
    const running =
      parameters && data
        ? recordsOf(data.dataset).map(({ time, count, id }) => ({ time, count, id }))
        : undefined;
    return { ...fields, fleet: running };
  }
  const values = covariates.map(({ name }) => [name, numberIn(state, `at.${name}`)]);
  if (
    by_group ||
    covariates.some(({ relation }) => relation === "group") ||
    values.some(([, value]) => value === undefined)
  ) {
    throw mistakeIn(
      "fleet",
      "Life here depends on a group or stress, which these units lack. Give each stress a value in use, or list the units as running rows of the table.",
    );
  }
  return {
    ...fields,
    fleet: values.length
      ? typed.map((row) => ({ ...row, covariates: Object.fromEntries(values) }))
      : typed,
  };
}

export const costFields = (state) => ({
  planned_cost: numberIn(state, "planned_cost"),
  failure_cost: numberIn(state, "failure_cost"),
});
