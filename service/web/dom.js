// Building blocks. Text only ever becomes text nodes, so that a user's data cannot become markup.

export const byId = (id) => document.getElementById(id);

// Content may be nested in lists, and a part that does not apply may be false or null.
export const nodes = (content) => [content].flat(Infinity).filter(Boolean);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...nodes(children));
  return made;
}

export const paragraph = (className, ...content) => element("p", { className }, content);

export const button = (text, onclick, properties = {}) =>
  element("button", { type: "button", onclick, ...properties }, text);

// `choices` maps each value to its text.
export function select(properties, choices, chosen = "") {
  const options = Object.entries(choices).map(([value, text]) =>
    element("option", { value }, text),
  );
  return Object.assign(element("select", properties, options), { value: chosen });
}

export const labelled = (text, control, className = "") =>
  element("label", { className }, text, " ", control);

// It takes the focus, so that a keyboard can scroll a wide table.
export const scrolling = (content) => element("div", { className: "scroll", tabIndex: 0 }, content);

// Each column is {title, cell: row => text or node, className}, or false where it does not apply.
export function table(columnsOrFalse, rows) {
  const columns = columnsOrFalse.filter(Boolean);
  const cell = (tag, { className = "" }, content) => element(tag, { className }, content);
  const head = element(
    "tr",
    {},
    columns.map((column) => cell("th", column, column.title)),
  );
  const body = rows.map((row, index) =>
    element(
      "tr",
      {},
      columns.map((column) => cell("td", column, column.cell(row, index))),
    ),
  );
  return scrolling(element("table", {}, element("thead", {}, head), element("tbody", {}, body)));
}

// The focus moves to the new control with the same id, so that a keyboard keeps its place.
export function replaceContent(place, content) {
  const focused = place.contains(document.activeElement) && document.activeElement.id;
  place.replaceChildren(...nodes(content));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

export function reveal(target) {
  for (let around = target; around; around = around.parentElement) {
    if (around.tagName === "DETAILS") around.open = true;
  }
  target?.scrollIntoView({ block: "center" });
  target?.focus({ preventScroll: true });
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  const download = name
    .replace(/[^\p{L}\p{N}.()]+/gu, "-")
    .replace(/^[-.]+/, "")
    .slice(-120);
  element("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function announce(text) {
  byId("announcement").textContent = text;
}
