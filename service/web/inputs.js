// Numbers as people type them into the page's controls.

import { Problem } from "./api.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

// The page names the control that the pointer leads to.
export const mistakeIn = (name, detail) =>
  new Problem({ code: "invalid_request", detail, errors: [{ pointer: `/${name}`, detail }] });

export function parseNumber(text, name) {
  if (NUMBER.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw mistakeIn(
    name,
    `“${text}” is not a number. Use a decimal point, and no thousands separator.`,
  );
}

// "1,200" could be one number or two, so a comma separates only before a space.
export const entriesIn = (text = "") => text.split(/[,;]?\s+|;/).filter(Boolean);

export const numbersIn = (state, name) =>
  entriesIn(state[name]).map((text) => parseNumber(text, name));

// Undefined for an empty control, which leaves the field out of a request.
export const numberIn = (state, name) =>
  state[name]?.trim() ? parseNumber(state[name].trim(), name) : undefined;

export function neededNumberIn(state, name) {
  const value = numberIn(state, name);
  if (value === undefined) throw mistakeIn(name, "Give a number.");
  return value;
}

// Rounded, since 99.9 / 100 is not quite 0.999.
export const shareOf = (percentage) => Number((percentage / 100).toPrecision(14));
