// Which model the questions are answered with: the user's choice, or else the recommended one.

import { withPrefix } from "../address.js";
import { json, post } from "../api.js";
import { dataInputs, loadData } from "../data/source.js";
import { entriesIn } from "../inputs.js";
import { remembering } from "../places.js";
import { covariateFields } from "./covariates.js";
import { knownValues } from "./known.js";

const FAMILIES = ["weibull", "lognormal", "loglogistic", "gamma", "exponential", "rayleigh"];
const FORMS = ["threshold", "limited", "mixture"];
const comparisons = remembering();

// The address names a model as "weibull" or "weibull-mixture".
export const MODEL_KEYS = [
  ...FAMILIES,
  ...FAMILIES.slice(0, 4).flatMap((family) => FORMS.map((form) => `${family}-${form}`)),
];

export function modelOf(key) {
  const [distribution, form] = key.split("-");
  return {
    distribution,
    ...(form && (form === "threshold" ? { threshold: true } : { population: form })),
  };
}

export const keyOf = ({ distribution, threshold, population = "single" }) =>
  distribution + (threshold ? "-threshold" : population === "single" ? "" : `-${population}`);

export const bestInterval = ({ threshold, population }) =>
  threshold || population ? "likelihood_ratio" : "calibrated";

export const comparisonInputs = (state) => [
  dataInputs(state),
  state.by_cause,
  state.all_models,
  state.b_lives,
  withPrefix(state, "by."),
  withPrefix(state, "at."),
];

// All that decides which parameters the model has.
export const formInputs = (state) => [comparisonInputs(state), state.model, Boolean(state.shape)];

export const modelInputs = (state) => [formInputs(state), state.shape, withPrefix(state, "known.")];

const byCause = (state, data) =>
  state.by_cause && data.causes.length > 1 ? { by_cause: true } : {};

export function compare(state, data) {
  return comparisons(comparisonInputs(state), async () => {
    const request = {
      ...data.source,
      ...byCause(state, data),
      ...covariateFields(state, data),
      // A mistyped B-life is reported by the questions that use it, and must not stop the others.
      b_lives: entriesIn(state.b_lives)
        .map(Number)
        .filter((each) => each > 0 && each < 100),
    };
    const among = (models) => json(post("v1/comparisons", { ...request, models }));
    if (state.all_models) return await among("all");
    // As in a report, every model is tried if the data reject the usual choice.
    const usual = await among(undefined);
    const isRejected = usual.warnings.some(({ code }) => code === "poor_fit");
    return isRejected ? await among("all").catch(() => usual) : usual;
  });
}

// The model without its known values. Where none is chosen or recommended, it is a Weibull and
// `isSettled` is false.
async function loadForm(state) {
  const data = await loadData(state);
  let key = state.model || (state.shape.trim() && "weibull");
  if (!key && data?.source && data.sample.failures) {
    const { recommended } = await compare(state, data);
    key = recommended && keyOf(recommended);
  }
  const form = {
    ...modelOf(key || "weibull"),
    ...(data?.source && { ...byCause(state, data), ...covariateFields(state, data) }),
  };
  return { data, form, isSettled: Boolean(key) };
}

// For the controls of the parameters, which must be there even when an answer is refused.
export const formForControls = (state) =>
  loadForm(state).catch(() => ({ form: modelOf(state.model || "weibull") }));

// `fields` are those of a request that name the data and the model, and are null without either.
export async function loadModel(state) {
  const { data, form, isSettled } = await loadForm(state);
  const fixed = knownValues(state, form, data);
  const fields = data?.source && isSettled ? { ...form, fixed, ...data.source } : null;
  return { data, form, fixed, fields };
}
