// The rows of a JSON file or a stored dataset, open to change.

import { element, paragraph } from "../dom.js";
import { editableGrid } from "./grid.js";
import { covariatesOf, recordsOf } from "./records.js";
import { chosenScheme, schemeControls } from "./schemes.js";
import { chosenImprecision, imprecisionControls, settingControl } from "./settings.js";

const FIELDS = {
  time: "Age",
  count: "Count",
  cause: "Cause",
  entry: "Observed from",
  id: "Asset tag",
};
const ALWAYS_SHOWN = ["time", "count"];
const LABELS = ["cause", "id"];

// The row that a JSON pointer such as /suspensions/3 leads to.
export function rowAt(pointer, dataset) {
  const [, list, index] = pointer?.match(/\/(failures|suspensions)\/(\d+)/) ?? [];
  if (!list || !dataset) return null;
  return Number(index) + 1 + (list === "suspensions" ? (dataset.failures?.length ?? 0) : 0);
}

export function recordEditor({ dataset, errors = [] }, { onEdit }) {
  const records = recordsOf(dataset),
    covariates = [...covariatesOf(dataset).keys()];
  const fields = Object.keys(FIELDS).filter(
    (name) => ALWAYS_SHOWN.includes(name) || records.some((each) => each[name]),
  );
  const cellsOf = (record) => [
    record.hasFailed ? "failed" : "running",
    ...fields.map((name) => written(record[name])),
    ...covariates.map((name) => written(record.covariates?.[name])),
  ];
  const rows = records.map((record, index) => ({
    number: index + 1,
    cells: cellsOf(record),
    record,
  }));
  const grid = editableGrid({
    rows,
    onEdit,
    columns: ["Status", ...fields.map((name) => FIELDS[name]), ...covariates].map((name) => ({
      name,
    })),
    faulty: new Set(errors.map((each) => rowAt(each.pointer, dataset)).filter(Boolean)),
  });

  // A cell that was not touched keeps its value, so that a label such as "007" stays a label.
  function edited({ number, cells: [status, ...cells], record = {} }) {
    if (!/^\s*(failed|running)\s*$/i.test(status))
      throw new Error(`Row ${number}: write “failed” or “running” as its status.`);
    const value = (before, text, isLabel) =>
      text === written(before) ? before : isLabel ? text.trim() || undefined : parsed(text);
    const own = fields.map((name, index) => [
      name,
      value(record[name], cells[index], LABELS.includes(name)),
    ]);
    const values = covariates.map((name, index) => [
      name,
      value(record.covariates?.[name], cells[fields.length + index]),
    ]);
    const row = {
      ...Object.fromEntries(own),
      ...(values.length && { covariates: Object.fromEntries(values) }),
    };
    return { row, list: /failed/i.test(status) ? "failures" : "suspensions" };
  }

  function changes({ elements }) {
    const all = rows.filter((row) => row.cells.some((cell) => cell.trim())).map(edited);
    const listed = (name) => all.filter((each) => each.list === name).map((each) => each.row);
    const rule = chosenImprecision(elements),
      before = dataset.imprecision;
    const changed = {
      ...dataset,
      unit: elements.unit.value.trim() || undefined,
      imprecision: rule && rule.type === before?.type ? { ...before, ...rule } : rule,
      scheme: chosenScheme(elements),
      failures: listed("failures"),
      suspensions: listed("suspensions"),
    };
    return { text: JSON.stringify(changed), options: {} };
  }

  const content = [
    grid.place,
    paragraph(
      "muted",
      "An age is a number, words such as “about 50”, or corners such as [40, 50, 55]: earliest, most plausible and latest. ",
      "With a test scheme, list only the failures: the running units follow from it.",
    ),
    element(
      "div",
      { className: "fields" },
      imprecisionControls(dataset.imprecision),
      settingControl("unit", dataset.unit ?? ""),
    ),
    element("div", { className: "fields" }, schemeControls(dataset.scheme)),
  ];
  return { content, changes, showRow: grid.showRow };
}

const written = (value) =>
  value && typeof value === "object"
    ? JSON.stringify(value).replaceAll(",", ", ")
    : String(value ?? "");

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text.trim() || undefined;
  }
}
