// A file's table as it was read, with its cells, roles and settings open to change.

import { currentState } from "../address.js";
import { element } from "../dom.js";
import { editableGrid } from "./grid.js";
import { columnsOf, roleControl, statusControls } from "./roles.js";
import { chosenImprecision, imprecisionControls, settingControl } from "./settings.js";
import { readingOptions } from "./source.js";
import { SETTINGS } from "./vocabulary.js";

const SEPARATORS = { comma: ",", semicolon: ";", pipe: "|" };

// `content` goes in a form. `changes(form)` gives the options and, if a cell changed, a new file.
export function tableEditor(data, { onEdit, readAgain }) {
  const { table, options, reading, errors = [] } = data;
  const mark = options.decimal_mark ?? reading?.decimal_mark;
  const rows = table.rows.map(([number, cells]) => ({
    number,
    cells: cells.map((cell) => cellText(cell, mark)),
  }));
  const columns = columnsOf(table, options);
  // A table that is being typed has only its header so far.
  if (rows.length === 1)
    rows.push(
      ...[1, 2, 3, 4].map((step) => ({
        number: rows[0].number + step,
        cells: columns.map(() => ""),
      })),
    );
  let isEdited = false;

  const grid = editableGrid({
    rows,
    headerRow: table.header_row,
    onAddColumn: table.header_row && addColumn,
    faulty: new Set(errors.map((each) => each.row).filter(Boolean)),
    onEdit: () => {
      isEdited = true;
      onEdit();
    },
    columns: columns.map((column) => {
      const readAs = reading?.columns.find(
        (each) => each.letter === column.letter && each.role && each.role !== "status",
      )?.read_as;
      const head = [
        roleControl(column, Boolean(table.roles), readAgain),
        element("span", { className: "read-as" }, readAs ?? "\u00a0"),
      ];
      return { name: column.name, head };
    }),
  });

  function addColumn() {
    const header = rows.find((row) => row.number === table.header_row);
    for (const row of rows) row.cells[columns.length] = "";
    if (header) header.cells[columns.length] = `Column ${columns.length + 1}`;
    isEdited = true;
    readAgain();
  }

  function changes({ elements }) {
    const rule = chosenImprecision(elements);
    const settings = Object.keys(SETTINGS)
      .filter((name) => elements[name] && elements[name].value !== (options[name] ?? ""))
      .map((name) => [name, elements[name].value.trim()]);
    const size = (rule?.spread ?? rule?.step)?.toLocaleString("en", {
      useGrouping: false,
      maximumFractionDigits: 15,
    });
    // An earlier change may be in the address already, and not yet in this form.
    const chosen = {
      ...readingOptions(currentState()),
      ...Object.fromEntries(settings),
      imprecision: rule && `${rule.type}:${size}`,
    };
    if (!isEdited) return { options: chosen };
    const delimiter = table.delimiter in SEPARATORS ? table.delimiter : "tab";
    const text = delimited(rows, SEPARATORS[delimiter] ?? "\t");
    return { text, options: { ...chosen, delimiter, sheet: null, encoding: null } };
  }

  const content = [
    rows.length > 0 && grid.place,
    statusControls(table.statuses, readAgain),
    settingsOf(data),
  ];
  return { content, changes, columns, showRow: grid.showRow };
}

// A setting is in plain view if it is set, or if a message names it.
function settingsOf({ table, options, warnings, errors = [] }) {
  const said = [
    ...warnings.map((each) => each.message),
    ...errors.map((each) => `${each.detail} \`${each.parameter}\``),
  ].join();
  const isWanted = (name) =>
    name === "unit" || (name !== "delimiter" && options[name]) || said.includes(`\`${name}\``);
  const isWorkbook = table.sheets.length > 0;
  const names = Object.keys(SETTINGS).filter(
    (name) => !(isWorkbook ? ["delimiter", "encoding"] : ["sheet"]).includes(name),
  );
  const sheets = Object.fromEntries(table.sheets.map((name) => [name, name]));
  const control = (name) =>
    settingControl(name, options[name], name === "sheet" ? sheets : undefined);
  const [type, size] = options.imprecision?.split(":") ?? [];
  return [
    element(
      "div",
      { className: "fields" },
      imprecisionControls(type && { type, spread: Number(size) }),
      names.filter(isWanted).map(control),
    ),
    element(
      "details",
      {},
      element("summary", {}, "More settings"),
      element("div", { className: "fields" }, names.filter((name) => !isWanted(name)).map(control)),
    ),
  ];
}

// A workbook's 1.234 gets a further 0, so that as text it cannot be taken for 1234.
function cellText(cell, mark) {
  if (typeof cell !== "number") return cell;
  const text = String(cell).replace(/^-?\d{1,3}\.\d{3}$/, "$&0");
  return mark === "comma" ? text.replace(".", ",") : text;
}

// Every row keeps its number, which the settings and the messages go by.
function delimited(rows, separator) {
  const quoted = (text = "") =>
    text.includes(separator) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
  const lines = [];
  for (const { number, cells } of rows) {
    lines[number - 1] = Array.from(cells, (cell) => quoted(cell)).join(separator);
  }
  return `\ufeff${lines.join("\n")}\n`;
}
