// The account of how the data were read, or of what stands in the way, above their editor.

import { currentState, go, withPrefix } from "../address.js";
import { announce, button, byId, element, paragraph, replaceContent, reveal } from "../dom.js";
import { counted } from "../format.js";
import { notice, showProblem } from "../notices.js";
import { recordEditor, rowAt } from "./record-editor.js";
import { withRolesConfirmed } from "./roles.js";
import { sourceOf } from "./source.js";
import { tableEditor } from "./table-editor.js";
import { SETTINGS } from "./vocabulary.js";

const EDITED = " (edited)";

// Replaces all the options of the reading, and with `source` the file too.
export function readWith(options, source = {}) {
  const before = Object.keys(withPrefix(currentState(), "read.")).map((name) => [name, null]);
  go({
    ...source,
    ...Object.fromEntries(
      [...before, ...Object.entries(options)].map(([name, value]) => [`read.${name}`, value]),
    ),
  });
}

export function showReading(data) {
  const form = element("form"),
    note = element("div");
  const onEdit = () =>
    replaceContent(note, notice("warning", "Your changes count only after “Read again”."));

  async function readAgain(changeOptions = (options) => options) {
    try {
      const { options, text } = editor.changes(form);
      const name = data.name.endsWith(EDITED) ? data.name : data.name + EDITED;
      readWith(changeOptions(options), text && (await sourceOf(new File([text], name))));
      note.replaceChildren();
    } catch (error) {
      replaceContent(note, showProblem(error));
    }
  }

  const editor =
    (data.table || data.dataset) &&
    (data.table ? tableEditor : recordEditor)(data, { onEdit, readAgain });
  const isUntyped = data.table?.rows.length === 1 && data.errors;
  const heading = isUntyped
    ? "Type a row for each unit: its age, and “failed” or “running”"
    : headingOf(data);
  announce(heading);
  const account = [
    element("h3", {}, heading),
    data.reading && paragraph("muted", describeFormat(data.reading)),
    data.warnings.map((warning) => showWarning(warning, editor, readAgain)),
    !isUntyped && data.errors?.map((mistake) => showMistake(mistake, data, editor)),
  ];
  if (!editor) return account;

  form.onsubmit = () => readAgain();
  form.oninput = ({ target }) => target.name && onEdit();
  replaceContent(form, [
    editor.content,
    note,
    paragraph(
      "actions",
      element("button", { id: "read-again", className: "primary" }, "Read again"),
    ),
  ]);
  const open = Boolean(data.errors || (byId("editor")?.open ?? data.table));
  return [
    account,
    element(
      "details",
      { id: "editor", open },
      element("summary", {}, "Check or correct the table"),
      form,
    ),
  ];
}

function headingOf({ name, errors, sample, unit }) {
  if (errors) return `${name} cannot be read yet`;
  const [failed, running] = [sample.failures, sample.suspensions].map((count) =>
    count.toLocaleString("en"),
  );
  return `${name}: ${failed} failed and ${running} still running${unit ? `, with ages in ${unit}` : ""}`;
}

function showWarning({ message }, { columns }, readAgain) {
  const confirmRoles = () => readAgain((options) => withRolesConfirmed(options, columns));
  const isAboutRoles = columns && /_columns?`/.test(message) && !message.includes("`repeats`");
  return notice("warning", message, {
    buttons: [isAboutRoles && button("The roles below are right", confirmRoles)],
  });
}

function showMistake({ row: fileRow, column, pointer, detail }, { dataset }, editor) {
  const row = fileRow ?? rowAt(pointer, dataset);
  const isAboutScheme = pointer?.includes("/scheme");
  const title = [row && `Row ${row}`, column && `column “${column}”`].filter(Boolean).join(", ");
  const showRow = () => {
    editor.showRow(row);
    const index = editor.columns?.findIndex((each) => each.name === column) ?? 1;
    reveal(byId(`cell-${row}-${Math.max(index, 0)}`));
  };
  return notice("problem", detail, {
    title: title || (isAboutScheme ? "Test scheme" : pointer),
    buttons: [row && editor && button(`Go to row ${row}`, showRow)],
  });
}

function describeFormat({
  format,
  sheet,
  encoding,
  delimiter,
  decimal_mark,
  date_order,
  rows_read,
  rows_skipped,
}) {
  return [
    `${counted(rows_read, "row")} of ${format.toUpperCase()}`,
    sheet && `sheet “${sheet}”`,
    encoding,
    delimiter && `${delimiter}-separated`,
    decimal_mark && `decimal ${decimal_mark}`,
    date_order && SETTINGS.date_order.choices[date_order].toLowerCase(),
    ...rows_skipped.map(({ count, reason }) => `${counted(count, "row")} left out as ${reason}`),
  ]
    .filter(Boolean)
    .join(" · ");
}
