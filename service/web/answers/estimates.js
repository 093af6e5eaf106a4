// Estimate rows as a table.

import { table } from "../dom.js";
import { intervalName, number, percent, quantityName } from "../format.js";

const KEYS = ["quantity", "cause", "at", "condition", "covariate", "component"];

export const isSameQuantity = (one, other) => KEYS.every((key) => one[key] === other?.[key]);

// The rows of a quantity for the unit as a whole: one for each condition and each `at`.
export const rowsOf = ({ estimates }, quantity) =>
  estimates.filter(
    (row) => row.quantity === quantity && row.cause === null && row.component === null,
  );

export const numeric = (title, field, className = "number") => ({
  title,
  className,
  cell: (row) => number(row[field]),
});

// `reading` is a further column, for an answer whose rows of one quantity each have their own value.
export function estimatesTable(
  { estimates, unit },
  { sides = "two", covariates = [], reading = false } = {},
) {
  const has = (field) => estimates.some((row) => row[field] !== null);
  const kinds = new Set(estimates.map((row) => row.interval).filter(Boolean));
  // A quantity has a row for each kind of interval, and is named in the first of them.
  const isRepeat = (row, index) => isSameQuantity(row, estimates[index - 1]);
  const once = (column) => ({
    ...column,
    cell: (row, index) => (isRepeat(row, index) ? "" : column.cell(row)),
  });
  const isEnergy = (row) =>
    covariates.some(({ name, relation }) => name === row.covariate && relation === "arrhenius");
  const perRow = reading ? (column) => column : once;
  return table(
    [
      has("condition") && once({ title: "Condition", cell: (row) => row.condition ?? "All" }),
      has("cause") && once({ title: "Cause", cell: (row) => row.cause ?? "Whole unit" }),
      once({
        title: "Quantity",
        cell: (row) =>
          isEnergy(row) ? `Activation energy of ${row.covariate} (eV)` : quantityName(row, unit),
      }),
      reading,
      perRow(numeric("Estimate", "value")),
      has("std_error") && perRow(numeric("Std. error", "std_error", "number detail")),
      kinds.size > 0 && sides !== "upper" && numeric("Lower", "lower"),
      kinds.size > 0 && sides !== "lower" && numeric("Upper", "upper"),
      kinds.size > 0 && {
        title: `${percent(estimates.find((row) => row.level).level)} ${sides === "two" ? "interval" : "bound"}`,
        cell: (row) => row.interval && intervalName(row.interval),
        className: kinds.size > 1 ? "kind" : "kind detail",
      },
    ],
    estimates,
  );
}
