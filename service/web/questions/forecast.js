// How many will fail?

import { estimatesTable, numeric, rowsOf } from "../answers/estimates.js";
import { aboutAnswer, csvButton, showExports } from "../answers/exports.js";
import { ask, askForParameters, lead, under, warningsOf } from "../answers/layout.js";
import { plotOf, showPlots } from "../answers/plots.js";
import { json, post } from "../api.js";
import { element, paragraph, table } from "../dom.js";
import { counted, duration, percent } from "../format.js";
import { decisionFields, forecastFields } from "./requests.js";

const RISKIEST_SHOWN = 10;

export async function answerForecast(state, model) {
  const { data } = model,
    fields = decisionFields(state, model);
  if (!fields) return askForParameters();
  const request = { ...fields, ...forecastFields(state, data, fields) };
  if (!request.horizons.length) {
    return ask(
      `Give the “Further time in service” to look ahead${data?.unit ? `, in ${data.unit}` : ""}. The units are those still running in the data, unless you list others: 20@300 is twenty at the age of 300.`,
    );
  }
  const [answer, spares] = await Promise.all([
    json(post("v1/forecasts", request)),
    json(post("v1/forecasts", { ...request, sides: "upper", most_units: 0 })),
  ]);
  answer.unit ??= data?.unit; // A known model is sent without the data.
  const fleetSize =
    request.fleet?.reduce((sum, row) => sum + (row.count ?? 1), 0) ?? data.sample.suspensions;
  const name = data?.name ?? "fuzzlife";
  return [
    lead(rowsOf(spares, "failures").map((row) => sentence(row, answer.unit))),
    paragraph(
      "muted",
      `This is for ${counted(fleetSize, "unit")} in service, each running all that time. `,
      !state.fleet.trim() &&
        "Every unit that had not failed is counted, even if it was withdrawn. ",
      request.renewal
        ? "A failed unit is replaced by a new one, which may fail too."
        : "Failed units are not replaced.",
      " The number of spares is a one-sided bound, and the interval below is two-sided.",
    ),
    warningsOf(data, answer),
    estimatesTable(answer),
    element(
      "div",
      { className: "columns" },
      showPlots(name, [plotOf("Expected failures", "v1/forecasts/plots", request)]),
      riskiest(answer),
    ),
    showExports(
      { data, route: "forecasts", request, answer },
      answer.units.length > 0 &&
        csvButton(
          "Download the units' risks",
          `${name} risks`,
          answer.units,
          aboutAnswer(data, request, answer),
        ),
    ),
  ];
}

function sentence(row, unit) {
  if (row.value === null) return null;
  const expected = `${under(row)}In the next ${duration(row.at, unit)}, expect ${counted(Number(row.value.toPrecision(3)), "failure")}.`;
  return row.upper === null
    ? expected
    : `${expected} With ${percent(row.level)} confidence, ${counted(row.upper, "spare")} will be enough.`;
}

function riskiest({ units, unit }) {
  const horizon = units.reduce((longest, row) => Math.max(longest, row.at), 0);
  const rows = units.filter((row) => row.at === horizon).slice(0, RISKIEST_SHOWN);
  return (
    rows.length > 0 &&
    element(
      "div",
      {},
      element("h3", {}, `Most at risk in the next ${duration(horizon, unit)}`),
      table(
        [
          rows.some((row) => row.id) && { title: "Asset", cell: (row) => row.id },
          numeric("Age", "age"),
          numeric("Units", "count"),
          {
            title: "Chance of failing",
            className: "number",
            cell: (row) => percent(row.probability),
          },
        ],
        rows,
      ),
    )
  );
}
