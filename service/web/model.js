// Which model the questions are answered with: the user's choice, or else the recommended one.

import { withPrefix } from "./address.js";
import { json, post } from "./api.js";
import { covariateFields } from "./covariates.js";
import { dataInputs, loadData } from "./data/source.js";
import { entriesIn, mistakeIn, numberIn } from "./inputs.js";
import { remembering } from "./places.js";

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

export const isPlain = ({ threshold, population }) => !threshold && !population;

export const comparisonInputs = (state) => [
  dataInputs(state),
  state.by_cause,
  state.all_models,
  state.b_lives,
  withPrefix(state, "by."),
  withPrefix(state, "at."),
];

export const modelInputs = (state) => [
  comparisonInputs(state),
  state.model,
  state.shape,
  state.scale,
];

const byCause = (state, data) =>
  state.by_cause && data.causes.length > 1 ? { by_cause: true } : {};

export function compare(state, data) {
  return comparisons(comparisonInputs(state), async () => {
    const request = {
      ...data.source,
      ...byCause(state, data),
      ...covariateFields(state, data),
      models: state.all_models ? "all" : undefined,
      // A mistyped B-life is reported by the questions that use it, and must not stop the others.
      b_lives: entriesIn(state.b_lives)
        .map(Number)
        .filter((each) => each > 0 && each < 100),
    };
    return await json(post("v1/comparisons", request));
  });
}

function knownValues(state) {
  const known = ["shape", "scale"]
    .map((name) => [name, numberIn(state, name)])
    .filter(([, value]) => value !== undefined);
  if (!known.length) return undefined;
  // Other families have a shape too, but the same number means something else in each.
  if (state.model && modelOf(state.model).distribution !== "weibull") {
    throw mistakeIn(
      known[0][0],
      "This is for the Weibull only. Choose that model, or remove it from `fixed`.",
    );
  }
  return Object.fromEntries(known);
}

// `fields` are those of a request that name the data and the model. They are null if no model can be had.
export async function loadModel(state) {
  const data = await loadData(state),
    fixed = knownValues(state);
  if (!data?.source) return { data, fixed, fields: null };
  let key = state.model || (fixed && "weibull");
  if (!key && data.sample.failures) {
    const { recommended } = await compare(state, data);
    key = recommended && keyOf(recommended);
  }
  const fields = key
    ? {
        ...modelOf(key),
        fixed,
        ...byCause(state, data),
        ...covariateFields(state, data),
        ...data.source,
      }
    : null;
  return { data, fixed, fields };
}
