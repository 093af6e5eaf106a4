// Does the vagueness matter?

import { estimatesTable, isSameQuantity } from "../answers/estimates.js";
import { showExports } from "../answers/exports.js";
import { ask, askForModel, lead, warningsOf } from "../answers/layout.js";
import { plotOf, showPlots } from "../answers/plots.js";
import { json, post } from "../api.js";
import { recordsOf } from "../data/records.js";
import { capitalised } from "../format.js";
import { plainly, READINGS } from "../wording.js";
import { usualEstimate } from "./requests.js";

export async function answerVagueness(state, model) {
  const { data, fields } = model,
    failures = recordsOf(data.dataset).filter((each) => each.hasFailed);
  if (!failures.length)
    return ask("Nothing failed, so there is no failure time to be vague about.");
  if (!data.dataset.imprecision && failures.every(({ time }) => typeof time === "number")) {
    return ask(
      "Every failure time is exact. To see what vagueness would do, set “Imprecision” under “Check or correct the table”.",
    );
  }
  if (!fields) return askForModel(data);
  const request = usualEstimate(state, model);
  const answer = await json(post("v1/sensitivities", request));
  const given = answer.estimates.filter((row) => row.reading === "as_given");
  const asked = given.filter((row) => ["b_life", "reliability"].includes(row.quantity));
  const estimates = [...asked, ...given.filter((row) => !asked.includes(row))].flatMap((first) =>
    answer.estimates.filter((row) => isSameQuantity(row, first)),
  );
  const reading = { title: "Reading", cell: (row) => capitalised(READINGS[row.reading]) };
  return [
    lead([plainly(answer.summary)]),
    warningsOf(data, {
      warnings: answer.warnings.filter(({ message }) => message !== answer.summary),
    }),
    showPlots(data.name, [
      plotOf("The estimates under each reading", "v1/sensitivities/plots", request),
    ]),
    estimatesTable({ ...answer, estimates }, { ...request, reading }),
    showExports({ data, route: "sensitivities", request, answer }),
  ];
}
