// The controls for a column's role and a status value's meaning, and the options that they set.

import { element, labelled, select } from "../dom.js";
import { counted } from "../format.js";
import { ROLES, STATUSES } from "./vocabulary.js";

const LISTS = { covariate: "covariate_columns", ignore: "ignore_columns" };

const entries = (list) => list?.split(",").filter(Boolean) ?? [];
const isColumnOption = (name) => /_columns?$/.test(name);

function letterOf(index) {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : letterOf(Math.floor(index / 26) - 1) + last;
}

// `key` is how the options name a column: by its letter, unless some header is that letter.
export function columnsOf({ rows, header_row, roles }, options) {
  const headers = rows.find(([number]) => number === header_row)?.[1].map(String) ?? [];
  const width = rows.reduce((most, [, cells]) => Math.max(most, cells.length), 1);
  return Array.from({ length: width }, (_, index) => {
    const letter = letterOf(index),
      header = headers[index] ?? "";
    const key = header && headers.some((each) => each.toUpperCase() === letter) ? header : letter;
    const given = Object.keys(options)
      .filter((name) => isColumnOption(name) && entries(options[name]).includes(key))
      .map((name) => name.replace(/_columns?$/, ""));
    const found = Object.keys(roles ?? {}).filter((role) => roles[role] === index);
    const all = [...new Set([...found, ...given])].sort().join();
    const role =
      Object.keys(ROLES).find((each) => each.split("+").sort().join() === all) ?? given[0] ?? "";
    const isEmpty = rows.every(([, cells]) => (cells[index] ?? "") === "");
    return { key, letter, role, isEmpty, name: header || `column ${letter}` };
  });
}

function withoutEntry(options, isConcerned, entry) {
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [
      name,
      isConcerned(name)
        ? entries(value)
            .filter((each) => each !== entry)
            .join()
        : value,
    ]),
  );
}

export function withRole(options, { key }, role) {
  const changed = withoutEntry(options, isColumnOption, key);
  if (LISTS[role]) changed[LISTS[role]] = [...entries(changed[LISTS[role]]), key].join();
  else for (const each of role.split("+").filter(Boolean)) changed[`${each}_column`] = key;
  return changed;
}

export const withRolesConfirmed = (options, columns) =>
  columns
    .filter((column) => !column.isEmpty)
    .reduce((changed, column) => withRole(changed, column, column.role || "ignore"), options);

// `change` takes a function from the options to the new options.
export function roleControl(column, isRead, change) {
  const onchange = ({ target }) => change((options) => withRole(options, column, target.value));
  const choices = { "": isRead && !column.role ? "Not used" : "Automatic", ...ROLES };
  return select(
    { id: `role-${column.letter}`, ariaLabel: `Role of ${column.name}`, onchange },
    choices,
    column.role,
  );
}

function withMeaning(options, written, meaning) {
  // Commas separate the values of an option, and a status is matched without its punctuation.
  const value = written.replaceAll(",", " ");
  if (!value) return { ...options, blank_status: meaning };
  const changed = withoutEntry(options, (name) => name.endsWith("_values"), value);
  if (meaning)
    changed[`${meaning}_values`] = [...entries(changed[`${meaning}_values`]), value].join();
  return changed;
}

export function statusControls(statuses, change) {
  // In the order of the values, so that a control stays in its place when its meaning changes.
  const sorted = statuses.toSorted((one, other) => one.value.localeCompare(other.value));
  const controls = sorted.map(({ value, rows, meaning }, index) => {
    const isOpen = meaning === "unknown" || meaning === "blank";
    const unset = isOpen
      ? "Choose…"
      : meaning === "interval"
        ? "Failed between the ends"
        : "Automatic";
    const { failed, suspended } = STATUSES;
    const onchange = ({ target }) => change((options) => withMeaning(options, value, target.value));
    const control = select(
      { id: `status-${index}`, className: isOpen ? "open" : "", onchange },
      { "": unset, ...(value ? STATUSES : { failed, suspended }) },
      meaning in STATUSES ? meaning : "",
    );
    return labelled(`${value ? `“${value}”` : "Blank"} (${counted(rows, "row")})`, control);
  });
  return (
    controls.length > 0 &&
    element(
      "fieldset",
      { className: "fields" },
      element("legend", {}, "What each status means"),
      controls,
    )
  );
}
