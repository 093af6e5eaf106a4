// The ways to take an answer elsewhere.

import { curlCall, dashboardAddress, hasKey } from "../api.js";
import { button, element, paragraph, save } from "../dom.js";
import { describeModel } from "../format.js";
import { fill } from "../places.js";

// A spreadsheet runs a cell that starts with one of these as a formula.
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

function csvCell(value) {
  if (typeof value !== "string") return String(value ?? "");
  const text = FORMULA.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// `about` is repeated in every row, so that a row says what it is for wherever it is pasted.
export function csvButton(text, name, rows, about) {
  return button(text, () => {
    const whole = rows.map((row) => ({ ...row, ...about }));
    const lines = [Object.keys(whole[0]), ...whole.map(Object.values)].map(
      (cells) => `${cells.map(csvCell).join()}\r\n`,
    );
    // The byte-order mark tells Excel that this is UTF-8.
    save(new Blob(["\ufeff", ...lines], { type: "text/csv" }), `${name}.csv`);
  });
}

export function aboutAnswer(data, request, answer) {
  const { dataset: _sent, dataset_name: _named, ...settings } = request;
  const codes = [...(data?.warnings ?? []), ...answer.warnings].map((each) => each.code);
  return {
    model: describeModel(request),
    unit: answer.unit,
    data: data?.name,
    data_failures: answer.sample?.failures,
    data_suspensions: answer.sample?.suspensions,
    warnings: [...new Set(codes)].join(" "),
    request: JSON.stringify(settings),
  };
}

// The clipboard is closed to a page that is served without TLS, so the text is shown too.
export async function copyAndShow(text, remark = "") {
  const isCopied = await navigator.clipboard?.writeText(text).then(
    () => true,
    () => false,
  );
  return [
    paragraph("muted", isCopied ? "Copied. " : "Select and copy. ", remark),
    element("pre", { tabIndex: 0 }, text),
  ];
}

export function showExports({ data, route, request, answer }, ...further) {
  const note = element("div", { ariaLive: "polite" }),
    address = dashboardAddress(route, request);
  const copy = (text, ...what) =>
    button(text, () => fill(note, () => copyAndShow(...what.map((each) => each()))));
  const remark = () =>
    `A dashboard can fetch this answer from here${hasKey() ? ", with an API key" : ""}:`;
  return [
    paragraph(
      "actions",
      csvButton(
        "Download CSV",
        `${data?.name ?? "fuzzlife"} ${route}`,
        answer.estimates,
        aboutAnswer(data, request, answer),
      ),
      further,
      copy("Copy as curl", () => curlCall(`v1/${route}`, request)),
      address && copy("Copy the address for a dashboard", () => address, remark),
    ),
    note,
  ];
}
