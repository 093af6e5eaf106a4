// Plan a test that demonstrates a reliability.

import { rowsOf } from "../answers/estimates.js";
import { showExports } from "../answers/exports.js";
import { ask, lead, warningsOf } from "../answers/layout.js";
import { plotOf, showPlots } from "../answers/plots.js";
import { json, post } from "../api.js";
import { element, paragraph, table } from "../dom.js";
import { counted, modelName, number, percent } from "../format.js";
import { mistakeIn, neededNumberIn, numberIn, numbersIn, shareOf } from "../inputs.js";

export async function answerPlan(state) {
  if (!state.mission_time || !state.plan_shape || !(state.units || state.test_time)) {
    return ask(
      "Give the “Mission time”, the shape that you assume, and either “Units to test” or “Test time for each”. The answer is the other.",
    );
  }
  if (state.units && state.test_time)
    throw mistakeIn(
      "test_time",
      "Clear this or “Units to test”. The answer is the one left empty.",
    );
  const request = requestOf(state);
  const answer = await json(post("v1/demonstrations", request));
  const units = request.units ?? rowsOf(answer, "units")[0].value;
  const time = request.test_time ?? roundedUp(rowsOf(answer, "test_time")[0].value);
  const allowed = request.failures_allowed,
    outcome = allowed
      ? `at most ${counted(allowed, "unit")} fail${allowed === 1 ? "s" : ""}`
      : "none fails";
  return [
    lead([
      `Test ${counted(units, "unit")} for ${time} each. If ${outcome}, that shows ${percent(request.reliability)} reliability at ${request.mission_time}, with ${percent(request.level)} confidence.`,
    ]),
    paragraph(
      "muted",
      `This assumes a ${modelName(request)}. Times are in the unit of the mission time.`,
    ),
    warningsOf(null, answer),
    element(
      "div",
      { className: "columns" },
      showPlots("Test plan", [plotOf("Chance of passing", "v1/demonstrations/plots", request)]),
      table(
        [
          { title: "If the true reliability is", cell: (row) => percent(row.at) },
          {
            title: "The chance of passing is",
            className: "number",
            cell: (row) => percent(row.value),
          },
        ],
        rowsOf(answer, "pass_probability"),
      ),
    ),
    showExports({ route: "demonstrations", request, answer }),
  ];
}

// A test that is a little too short would not show what is claimed.
function roundedUp(time) {
  const step = 10 ** (Math.floor(Math.log10(time)) - 3);
  return number(Number((Math.ceil(time / step - 1e-9) * step).toPrecision(12)));
}

function shareIn(percentage, name) {
  if (percentage > 0 && percentage < 100) return shareOf(percentage);
  throw mistakeIn(name, "Give a percentage above 0 and below 100.");
}

function requestOf(state) {
  const reliability = shareIn(neededNumberIn(state, "reliability"), "reliability");
  const given = numbersIn(state, "true_reliabilities").map((each) =>
    shareIn(each, "true_reliabilities"),
  );
  const better = [1, 2, 5, 10].map((factor) =>
    Number((1 - (1 - reliability) / factor).toPrecision(14)),
  );
  return {
    distribution: state.plan_family,
    fixed: {
      [state.plan_family === "lognormal" ? "sigma" : "shape"]: numberIn(state, "plan_shape"),
    },
    reliability,
    mission_time: numberIn(state, "mission_time"),
    level: Number(state.level),
    failures_allowed: numberIn(state, "failures_allowed") ?? 0,
    units: numberIn(state, "units"),
    test_time: numberIn(state, "test_time"),
    true_reliabilities: given.length ? given : better,
  };
}
