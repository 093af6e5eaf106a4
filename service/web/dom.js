// Building blocks. Text only ever becomes text nodes, so that a user's data cannot become markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter(Boolean));
  return made;
}

export const button = (text, onclick) => element("button", { type: "button", onclick }, text);

// Each column is {title, cell: row => text or node, className}.
export function table(columns, rows) {
  const cell = (tag, { className = "" }, content) => element(tag, { className }, content);
  const head = element("tr", {}, columns.map((column) => cell("th", column, column.title)));
  const body = rows.map((row) =>
    element("tr", {}, columns.map((column) => cell("td", column, column.cell(row)))));
  const parts = [element("thead", {}, head), element("tbody", {}, body)];
  return element("div", { className: "scroll" }, element("table", {}, parts));
}

export function number(value) {
  if (value === null) return "–";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e7)) return value.toExponential(3);
  // Four digits, and more where they would round a reliability up to a certain 1.
  const nines = size > 0.999 && size < 1 ? Math.min(Math.floor(-Math.log10(1 - size)), 12) : 0;
  return size >= 1e4 ? value.toFixed(0) : value.toPrecision(Math.max(4, nines + 2));
}

// The API's messages mark names with backticks.
export const prose = (text) =>
  text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));

export const warnings = (list) =>
  list.map(({ message }) => element("p", { className: "warning" }, prose(message)));

export const problem = (...content) =>
  element("div", { className: "problem", role: "alert" }, ...content);

const latest = new WeakMap();

// Shows what `build` resolves to, or its error, unless a later call has taken the place over.
export async function fill(place, build) {
  const turn = Symbol();
  const isCurrent = () => latest.get(place) === turn;
  latest.set(place, turn);
  place.ariaBusy = "true";
  const content = await build(isCurrent).catch((error) => [problem(prose(error.message))]);
  if (!isCurrent()) return;
  place.replaceChildren(...content.flat().filter(Boolean));
  place.ariaBusy = "false";
}

export const clear = (place) => fill(place, async () => []);
