// Do groups or stresses matter?

import { estimatesTable, numeric } from "../answers/estimates.js";
import { showExports } from "../answers/exports.js";
import { ask, askForModel, lead, warningsOf } from "../answers/layout.js";
import { plotOf, showPlots } from "../answers/plots.js";
import { json, post } from "../api.js";
import { paragraph, table } from "../dom.js";
import { pValue } from "../format.js";
import { candidatesOf, IN_USE } from "../model/covariates.js";
import { lifeSentences } from "./life.js";
import { plotRequest, usualEstimate } from "./requests.js";

const SIGNIFICANCE = 0.05;
const HYPOTHESES = {
  no_effect: ({ covariate }) => `${covariate} has no effect`,
  same_distribution: () => "The groups are alike",
  same_shape: () => "The shape is the same throughout",
  relation_fits: () => "The relation fits every condition",
};

export async function answerGroups(state, model) {
  const { data, fields } = model;
  if (!candidatesOf(data).length) {
    return ask(
      "This needs a column that says each unit's group or stress, such as its supplier or temperature. Add one to the file, with the role “Group or stress”. The simulated oven test is an example.",
    );
  }
  if (!fields) return askForModel(data);
  const { covariates = [], by_group, conditions } = fields;
  if (!by_group && !covariates.length)
    return ask("Choose above how to treat a column. The other questions will then use it too.");
  const request = usualEstimate(state, model);
  const answer = await json(post("v1/estimates", request));
  const inUse = answer.estimates.filter((row) => conditions && row.condition?.endsWith(IN_USE));
  const plot = (title, kind, further) =>
    plotOf(title, "v1/plots", { ...plotRequest(request, kind), ...further });
  const stresses = covariates.filter(({ relation }) => relation !== "group");
  const verdicts = answer.tests.map((test) => verdict(test, by_group));
  return [
    lead([
      ...(verdicts.length ? verdicts : ["These data allow no test of a difference."]),
      ...lifeSentences({ ...answer, estimates: inUse }, request),
    ]),
    paragraph(
      "muted",
      "A difference counts as shown when p is below 0.05. The other questions use this model too.",
    ),
    warningsOf(data, answer),
    answer.tests.length > 0 &&
      table(
        [
          { title: "Hypothesis", cell: (test) => HYPOTHESES[test.hypothesis](test) },
          numeric("Likelihood-ratio statistic", "statistic", "number detail"),
          numeric("Degrees of freedom", "degrees_of_freedom", "number detail"),
          { title: "p", className: "number", cell: (test) => pValue(test.p_value) },
        ],
        answer.tests,
      ),
    estimatesTable(answer, request),
    showPlots(data.name, [
      plot("Probability plot", "probability"),
      ...stresses.map(({ name }) => plot(`Life against ${name}`, "life_stress", { against: name })),
      by_group ? plot("Reliability", "reliability") : plot("Residuals", "residuals"),
    ]),
    showExports({ data, route: "estimates", request, answer }),
  ];
}

function verdict({ hypothesis, covariate, p_value }, grouping) {
  const p = `(p ${p_value < 0.001 ? "" : "= "}${pValue(p_value)})`,
    isShown = p_value < SIGNIFICANCE;
  if (hypothesis === "same_shape")
    return isShown && `The shapes differ ${p}, so the units may not all fail in the same way.`;
  if (hypothesis === "relation_fits")
    return isShown && `The relation does not fit the data ${p}, so do not extrapolate with it.`;
  const name = covariate ?? grouping;
  return isShown
    ? `Life depends on ${name} ${p}.`
    : `The data do not show that life depends on ${name} ${p}, though an effect may still exist.`;
}
