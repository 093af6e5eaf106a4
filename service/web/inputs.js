// Numbers as people type them into the page's controls.

import { Problem } from "./api.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

// `name` is that of the control at fault, whose label then heads the message. It may be empty.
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

// "20@300" is twenty units at the age of 300.
export function cohortsIn(state, name) {
  return entriesIn(state[name]?.replaceAll(/\s*@\s*/g, "@")).map((entry) => {
    const numbers = entry.split("@").map((text) => parseNumber(text, name));
    if (numbers.length > 2) throw mistakeIn(name, "Write a count, @ and an age, such as 20@300.");
    return { time: numbers.at(-1), count: numbers.length > 1 ? numbers[0] : 1 };
  });
}

// Rounded, since 99.9 / 100 is not quite 0.999.
export const shareOf = (percentage) => Number((percentage / 100).toPrecision(14));
