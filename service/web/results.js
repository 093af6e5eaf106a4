// An answer as a table, with its plots and the ways to take it elsewhere.

import { curlCall } from "./api.js";
import { button, element, number, problem, prose, table, warnings } from "./dom.js";

const IN_TIME_UNITS = ["scale", "mean_life", "b_life", "mean_remaining_life"];
const INTERVALS = { bca: "BCa", hpd: "HPD", log_wald: "log-Wald", wald: "Wald" };

export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

export function showEstimates({ estimates, unit, warnings: caveats }) {
  const hasCauses = estimates.some((row) => row.cause !== null);
  const kinds = new Set(estimates.map((row) => row.interval));
  const kind = (row) => INTERVALS[row.interval] ?? row.interval.replaceAll("_", " ");
  // A quantity has a row for each kind of interval, and is named in the first of them.
  const isRepeat = (row) => {
    const before = estimates[estimates.indexOf(row) - 1];
    return ["quantity", "cause", "at"].every((field) => before?.[field] === row[field]);
  };
  const once = (cell) => (row) => (isRepeat(row) ? "" : cell(row));
  const columns = [
    hasCauses && { title: "Cause", cell: once((row) => row.cause ?? "Whole unit") },
    { title: "Quantity", cell: once((row) => quantityName(row, unit)) },
    { title: "Estimate", cell: once((row) => number(row.value)), className: "number" },
    { title: "Std. error", cell: once((row) => number(row.std_error)), className: "number detail" },
    { title: "Lower", cell: (row) => number(row.lower), className: "number" },
    { title: "Upper", cell: (row) => number(row.upper), className: "number" },
    {
      title: `${+(100 * estimates[0].level).toFixed(4)} % interval`,
      cell: kind,
      className: kinds.size > 1 ? "kind" : "kind detail",
    },
  ];
  return [...warnings(caveats), table(columns.filter(Boolean), estimates)];
}

// `plots` maps a description to the reply that holds the image.
export async function showPlots(plots) {
  const images = Object.entries(plots).map(async ([alt, reply]) => {
    try {
      const src = URL.createObjectURL(await (await reply).blob());
      return element("img", { alt, src, onload: () => URL.revokeObjectURL(src) });
    } catch (error) {
      return problem(prose(error.message));
    }
  });
  return element("div", { className: "columns" }, await Promise.all(images));
}

export function showExports(fetchCsv, path, request) {
  const note = element("div");
  const download = button("Download CSV", async () => {
    try {
      // The byte-order mark tells Excel that this is UTF-8.
      const file = new Blob(["\ufeff", await (await fetchCsv()).blob()], { type: "text/csv" });
      element("a", { href: URL.createObjectURL(file), download: "fuzzlife.csv" }).click();
    } catch (error) {
      note.replaceChildren(problem(prose(error.message)));
    }
  });
  const copy = button("Copy as curl", async () => {
    const call = curlCall(path, request);
    // The clipboard is closed to a page that is served without TLS, so show the call too.
    const copied = await navigator.clipboard?.writeText(call).then(() => true, () => false);
    const advice = element("p", { className: "muted" }, copied ? "Copied:" : "Select and copy:");
    note.replaceChildren(advice, element("pre", {}, call));
  });
  return [element("p", { className: "actions" }, download, copy), note];
}

function quantityName({ quantity, at }, unit) {
  let name = capitalised(quantity.replaceAll("_", " "));
  if (at !== null) name = quantity === "b_life" ? `B${at} life` : `${name} at ${at}`;
  return unit && IN_TIME_UNITS.includes(quantity) ? `${name} (${unit})` : name;
}
