// When to replace?

import { estimatesTable, rowsOf } from "../answers/estimates.js";
import { showExports } from "../answers/exports.js";
import { ask, askForParameters, lead, under, warningsOf } from "../answers/layout.js";
import { plotOf, showPlots } from "../answers/plots.js";
import { json, post } from "../api.js";
import { duration, percent } from "../format.js";
import { numbersIn } from "../inputs.js";
import { costFields, decisionFields } from "./requests.js";

export async function answerReplacement(state, model) {
  const { data } = model,
    fields = decisionFields(state, model),
    costs = costFields(state);
  if (!fields) return askForParameters();
  if (Object.values(costs).includes(undefined)) {
    return ask(
      "Give the cost of a planned replacement and that of a failure, in any one currency. A failure's includes the downtime and the replacement that follows.",
    );
  }
  const request = { ...fields, ...costs, times: numbersIn(state, "replace_at") };
  const answer = await json(post("v1/replacements", request));
  answer.unit ??= data?.unit; // A known model is sent without the data.
  return [
    lead(rowsOf(answer, "replacement_age").map((row) => sentence(row, answer))),
    warningsOf(data, answer),
    estimatesTable(answer),
    showPlots(data?.name ?? "fuzzlife", [
      plotOf("Cost against replacement age", "v1/replacements/plots", request),
    ]),
    showExports({ data, route: "replacements", request, answer }),
  ];
}

function sentence(age, answer) {
  const saving = rowsOf(answer, "saving").find((row) => row.condition === age.condition);
  if (saving.value === null) return `${under(age)}The data give no answer.`;
  if (age.value === null)
    return `${under(age)}Run each unit until it fails. Under this model, replacing early does not pay.`;
  const share = (value) => percent(Number(value.toPrecision(2)));
  const advice = `${under(age)}Replace at ${duration(age.value, answer.unit)}. That costs ${share(saving.value)} less than running to failure`;
  if (saving.lower === null || saving.upper === null) return `${advice}.`;
  if (saving.lower <= 0)
    return `${advice} by the best estimate, but the data leave open whether it saves anything.`;
  return `${advice}: with ${percent(saving.level)} confidence, ${share(saving.lower)} to ${share(saving.upper)} less.`;
}
