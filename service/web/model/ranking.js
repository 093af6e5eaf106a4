// The section on the model: which one is in use and why, and how the others compare.

import { go } from "../address.js";
import { covariatesOf } from "../data/records.js";
import { hasData, loadData } from "../data/source.js";
import { button, byId, element, paragraph, table } from "../dom.js";
import { describeModel, modelName, number, pValue, quantityName } from "../format.js";
import { notice, showWarnings } from "../notices.js";
import { fill } from "../places.js";
import { plainly } from "../wording.js";
import {
  compare,
  comparisonInputs,
  formForControls,
  formInputs,
  keyOf,
  loadModel,
  MODEL_KEYS,
  modelInputs,
  modelOf,
} from "./choice.js";
import { showKnown } from "./known.js";

// This one warning is about the answer, so it stands in plain view and not under the ranking.
const isDisagreement = ({ code }) => code === "models_disagree";

export function offerModels() {
  const options = MODEL_KEYS.map((value) =>
    element("option", { value }, modelName(modelOf(value))),
  );
  document.querySelector("[name=model]").append(...options);
}

export function showModels(state) {
  fill(byId("choice"), () => explainChoice(state), modelInputs(state));
  fill(byId("ranking"), () => showRanking(state), comparisonInputs(state));
  const knownControls = async () => {
    const { form, data } = await formForControls(state);
    return showKnown(state, form, data);
  };
  fill(byId("known"), knownControls, formInputs(state));
}

async function explainChoice(state) {
  if (!hasData(state)) {
    return paragraph(
      "muted",
      "Without data, a forecast or a replacement age needs a model whose parameters you know.",
    );
  }
  const { data, fields, fixed } = await loadModel(state);
  if (!data.source) return [];
  // The user's own model may have an answer where the comparison has none.
  const comparison = data.sample.failures ? await compare(state, data).catch(() => ({})) : {};
  if (!fields && comparison.reason) return notice("warning", comparison.reason);
  if (!fields) return paragraph("", "Nothing failed, so the data cannot choose a model.");
  const pooled = [...covariatesOf(data.dataset).keys()].filter((name) => !state[`by.${name}`]);
  return [
    paragraph(
      "",
      element("strong", {}, describeModel(fields), ". "),
      why(state, fixed, comparison),
      pooled.length > 0 && ` The units are pooled over ${pooled.join(" and ")}.`,
    ),
    !fixed && showWarnings(comparison.warnings?.filter(isDisagreement) ?? []),
  ];
}

function why(state, fixed, { recommended, reason }) {
  if (fixed)
    return "What you gave as known is taken as certain, so the answers hold only if it is right.";
  if (!state.model) return `It is recommended. ${plainly(reason)}`;
  if (!recommended || keyOf(recommended) === state.model) return "It is your choice.";
  return [
    `It is your choice. Recommended: ${modelName(recommended)}. ${plainly(reason)} `,
    button("Use the recommended model", () => go({ model: null }), { className: "link" }),
  ];
}

async function showRanking(state) {
  const data = await loadData(state);
  if (!data?.source || !data.sample.failures) return [];
  const { models, recommended, unit, warnings } = await compare(state, data);
  const figure = (title, of, className = "number") => ({
    title,
    className,
    cell: (model) => (model.aicc === null ? "–" : of(model).toFixed(2)),
  });
  const name = (model) => [
    button(modelName(model), () => go({ model: keyOf(model) }), { className: "link" }),
    recommended && keyOf(model) === keyOf(recommended) && " (recommended)",
  ];
  const [life] = models[0].estimates;
  const isTested = models.some((model) => model.fit_p_value !== null);
  const isWidened = !state.all_models && models.some((model) => model.distribution === "gamma");
  const unfitted = Map.groupBy(
    models.filter((model) => model.error),
    (model) => model.error.detail,
  );
  return [
    table(
      [
        { title: "Model", cell: name },
        figure("AICc", (model) => model.aicc, "number detail"),
        life && {
          title: [quantityName(life, unit), life.condition && `, ${life.condition}`],
          className: "number",
          cell: (model) => number(model.estimates[0]?.value ?? null),
        },
        figure("Behind the best", (model) => model.aicc - models[0].aicc),
        figure("Log-likelihood", (model) => model.log_likelihood, "number detail"),
        isTested && {
          title: "Fit (p)",
          className: "number",
          cell: (model) => (model.fit_p_value === null ? "–" : pValue(model.fit_p_value)),
        },
      ],
      models,
    ),
    paragraph(
      "muted",
      "A lower AICc is better.",
      isTested && " A small p speaks against the model.",
      isWidened && " The data reject the usual choice, so every model was tried.",
    ),
    // A remedy's button would change the model in use, which is not the one that has no fit.
    [...unfitted].map(([detail, own]) =>
      notice("warning", detail, {
        title: `Not fitted (${own.map(modelName).join("; ")})`,
        hasRemedies: false,
      }),
    ),
    showWarnings(warnings.filter((each) => !isDisagreement(each))),
  ];
}
