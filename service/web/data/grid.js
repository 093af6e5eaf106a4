// Rows whose cells can be typed in, a page at a time.

import { button, element, paragraph, replaceContent, scrolling } from "../dom.js";

const PAGE = 8;
// Kept here, so that the table stays on its page when it is read again.
let first = 0;

export function showFirstPage() {
  first = 0;
}

// Typing changes `rows`, each of which is {number, cells}, and calls `onEdit`.
// `columns` are {name, head}; `faulty` holds the numbers of the rows to mark.
export function editableGrid({ columns, rows, headerRow, faulty, onEdit, onAddColumn }) {
  const place = element("div", { id: "grid" });

  function cellOf(row, column, index) {
    const oninput = ({ target }) => {
      row.cells[index] = target.value;
      onEdit();
    };
    const properties = {
      id: `cell-${row.number}-${index}`,
      ariaLabel: `Row ${row.number}, ${column.name}`,
    };
    return element(
      "td",
      {},
      element("input", {
        ...properties,
        value: row.cells[index] ?? "",
        spellcheck: false,
        oninput,
      }),
    );
  }

  function rowOf(row) {
    const remove = () => {
      rows.splice(rows.indexOf(row), 1);
      onEdit();
      turnTo(first);
      place.querySelector("#add-row").focus();
    };
    return element(
      "tr",
      { className: faulty.has(row.number) ? "faulty" : row.number === headerRow ? "header" : "" },
      element("th", { scope: "row" }, String(row.number)),
      columns.map((column, index) => cellOf(row, column, index)),
      element(
        "td",
        {},
        button("×", remove, { className: "link", ariaLabel: `Remove row ${row.number}` }),
      ),
    );
  }

  function addRow() {
    const number = (rows.at(-1)?.number ?? 0) + 1;
    rows.push({ number, cells: columns.map(() => "") });
    turnTo(rows.length);
    place.querySelector(`#cell-${number}-0`).focus();
  }

  function turnTo(index) {
    first = PAGE * Math.floor(Math.max(Math.min(index, rows.length - 1), 0) / PAGE);
    const shown = rows.slice(first, first + PAGE);
    const heads = [
      "Row",
      ...columns.map((each) => each.head ?? each.name),
      element("span", { className: "unseen" }, "Remove"),
    ];
    const head = element(
      "thead",
      {},
      element(
        "tr",
        {},
        heads.map((each) => element("th", { scope: "col" }, each)),
      ),
    );
    replaceContent(place, [
      scrolling(
        element("table", { className: "cells" }, head, element("tbody", {}, shown.map(rowOf))),
      ),
      paragraph(
        "actions",
        button("Add a row", addRow, { id: "add-row" }),
        onAddColumn && button("Add a column", onAddColumn, { id: "add-column" }),
        rows.length > PAGE && [
          button("Previous", () => turnTo(first - PAGE), { id: "previous-rows" }),
          button("Next", () => turnTo(first + PAGE), { id: "next-rows" }),
          element(
            "span",
            { className: "muted" },
            `${first + 1} to ${first + shown.length} of ${rows.length}`,
          ),
        ],
      ),
    ]);
  }

  const showRow = (number) => turnTo(rows.findIndex((row) => row.number >= number));
  if (faulty.size) showRow(Math.min(...faulty));
  else turnTo(first);
  return { place, showRow };
}
