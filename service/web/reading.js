// From a file to a dataset, with an account of how it was read or of what stands in the way.

import { datasetPath, json, send } from "./api.js";
import { element, problem, prose, table, warnings } from "./dom.js";

const ROWS_SHOWN = 6;
const SETTINGS = {
  as_of: { label: "Still running on", type: "date" },
  decimal_mark: { label: "Decimal mark", choices: { point: "Point: 1,200.5", comma: "Comma: 1.200,5" } },
  date_order: { label: "Date order", choices: { dmy: "Day first", mdy: "Month first", ymd: "Year first" } },
  blank_status: { label: "A blank status is", choices: { failed: "A failure", suspended: "Still running" } },
  missing_times: { label: "Rows without a time", choices: { skip: "Leave them out" } },
  repeats: { label: "Each row is", choices: { renewals: "An event in an asset's history", independent: "A life of its own" } },
};
const OPTION = /`(\w+_(?:columns?|values|rows?)|as_of|blank_status|date_order|decimal_mark|delimiter|encoding|imprecision|missing_times|repeats|sheet|unit)`/g;

// The options already set, and those that the messages name as remedies.
function openOptions(options, texts) {
  const named = texts.flatMap((text) => [...text.matchAll(OPTION)].map((found) => found[1]));
  return [...new Set([...Object.keys(options).filter((name) => options[name]), ...named])];
}

// The API reads a file by storing it. A name of its own keeps it from replacing anyone's dataset.
export async function readFile(file, options) {
  const path = datasetPath(`page-${crypto.getRandomValues(new Uint32Array(2)).join("")}`);
  await send("PUT", `${path}?${new URLSearchParams(options)}`, { body: file });
  try {
    return await json(send("GET", path));
  } finally {
    await send("DELETE", path);
  }
}

export function showReading(file, { sample, unit, reading, dataset, warnings: caveats }, options, readAgain) {
  const open = reading ? openOptions(options, caveats.map((each) => each.message)) : [];
  const counts = `${sample.failures} failed and ${sample.suspensions} still running`;
  const columns = reading && table([
    { title: "Column", cell: (column) => column.header || column.letter },
    { title: "Taken as", cell: (column) => column.role?.replaceAll("_", " ") ?? "–" },
    { title: "Read as", cell: (column) => column.read_as },
  ], reading.columns);
  return [
    element("h3", {}, `${file.name}: ${counts}${unit ? `, with ages in ${unit}` : ""}`),
    reading && element("p", { className: "muted" }, describeFormat(reading)),
    warnings(caveats),
    open.length > 0 && settingsForm(open, options, readAgain),
    element("div", { className: "columns" }, columns, firstRows(dataset)),
  ];
}

export async function showRefusal(file, refusal, options, readAgain) {
  const lines = await linesOf(file);
  const mistakes = refusal.errors?.length ? refusal.errors : [{ detail: refusal.message }];
  const entries = mistakes.map(({ row, column, pointer, detail }) => {
    const place = [row && `Row ${row}`, column && `column “${column}”`].filter(Boolean).join(", ");
    return problem(
      element("strong", {}, place || pointer),
      row && lines[row - 1] && element("pre", {}, lines[row - 1].slice(0, 300)),
      element("p", {}, prose(detail)),
    );
  });
  const named = openOptions(options, mistakes.map((each) => each.detail));
  const open = new Set([...mistakes.map((each) => each.parameter), ...named]);
  open.delete(undefined);
  const heading = element("h3", {}, `${file.name} cannot be read yet`);
  return [heading, entries, open.size > 0 && settingsForm([...open], options, readAgain)];
}

function settingsForm(names, options, readAgain) {
  const fields = names.map((name) => {
    const { label = name.replaceAll("_", " "), type = "text", choices } = SETTINGS[name] ?? {};
    const listed = Object.entries({ "": "Choose…", ...choices });
    const control = choices
      ? element("select", { name }, listed.map(([value, text]) => element("option", { value }, text)))
      : element("input", { name, type });
    control.value = options[name] ?? "";
    return element("label", {}, label, control);
  });
  const submit = element("button", { className: "primary" }, "Read again");
  const form = element("form", { className: "fields" }, fields, submit);
  form.onsubmit = (event) => {
    event.preventDefault();
    readAgain(Object.fromEntries(new FormData(form)));
  };
  return form;
}

function describeFormat({ format, sheet, encoding, delimiter, decimal_mark, date_order, rows_read }) {
  return [
    `${rows_read} rows of ${format.toUpperCase()}`,
    sheet && `sheet “${sheet}”`,
    encoding,
    delimiter && `${delimiter}-separated`,
    decimal_mark && `decimal ${decimal_mark}`,
    date_order && SETTINGS.date_order.choices[date_order].toLowerCase(),
  ].filter(Boolean).join(" · ");
}

function firstRows({ failures = [], suspensions = [], scheme }) {
  const records = (rows, status) =>
    rows.slice(0, ROWS_SHOWN).map((row) => ({ status, ...(row.time === undefined ? { time: row } : row) }));
  const rows = [...records(failures, "failed"), ...records(suspensions, "running")];
  const more = failures.length + suspensions.length - rows.length;
  const notes = [more > 0 && `And ${more} more rows.`, scheme && `The ${scheme.type} scheme gives the running units.`];
  return element("div", {}, table([
    { title: "Status", cell: (row) => row.status },
    { title: "Age", cell: (row) => describeTime(row.time) },
    { title: "Units", cell: (row) => String(row.count ?? 1), className: "number" },
    { title: "Cause", cell: (row) => row.cause },
  ], rows), element("span", { className: "muted" }, notes.filter(Boolean).join(" ")));
}

function describeTime(time) {
  const show = (value) => (typeof value === "number" ? String(+value.toPrecision(8)) : value);
  if (typeof time !== "object") return show(time);
  if (!Array.isArray(time)) return `about ${time.center} (−${time.left}, +${time.right})`;
  const [first, second, third, fourth] = time.map(show);
  if (time.length === 2) return second === null ? `after ${first}` : `${first} to ${second}`;
  if (time.length === 3) return `about ${second} (${first} to ${third})`;
  return third === null ? `after about ${second}` : `${second} to ${third} (${first} to ${fourth})`;
}

// A text file's lines, to show beside a mistake. None where a line need not be a row.
async function linesOf(file) {
  const bytes = new Uint8Array(await file.slice(0, 5e6).arrayBuffer());
  const marked = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]];
  let text = new TextDecoder(marked ?? "utf-8").decode(bytes);
  if (!marked && text.includes("\ufffd")) text = new TextDecoder("windows-1252").decode(bytes);
  const lines = text.split(/\r\n|\r|\n/);
  const hasBrokenCell = lines.some((line) => line.split('"').length % 2 === 0);
  return text.includes("\0") || hasBrokenCell || /^sep=/i.test(text) ? [] : lines;
}
