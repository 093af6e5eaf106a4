// The controls for how a file is read, and for how precise its times are.

import { element, labelled, select } from "../dom.js";
import { mistakeIn, parseNumber, shareOf } from "../inputs.js";
import { SETTINGS } from "./vocabulary.js";

export const RULES = {
  "": "Plain numbers are exact",
  relative: "± a percentage",
  absolute: "± a fixed time",
  rounded: "Rounded to a step",
  floored: "Rounded down to a step",
};

export function settingControl(name, value = "", choices = SETTINGS[name].choices) {
  const { label, type = "text" } = SETTINGS[name],
    properties = { id: `read-${name}`, name };
  const control = choices
    ? select(properties, { "": "Automatic", ...choices }, value)
    : element("input", { ...properties, type, value });
  return labelled(label, control, name === "repeats" ? "wide" : "");
}

// `rule` is as a dataset has it, such as {type: "relative", spread: 0.05}.
export function imprecisionControls(rule) {
  const size =
    rule?.type === "relative"
      ? Number((100 * rule.spread).toPrecision(14))
      : (rule?.spread ?? rule?.step);
  return [
    labelled(
      "Imprecision",
      select({ id: "read-imprecision", name: "rule" }, RULES, rule?.type),
      "wide",
    ),
    labelled(
      "Its size",
      element("input", {
        id: "read-rule-size",
        name: "rule_size",
        inputMode: "decimal",
        value: size ?? "",
      }),
      "narrow",
    ),
  ];
}

export function chosenImprecision({ rule, rule_size }) {
  if (!rule.value) return undefined;
  if (!rule_size.value.trim())
    throw mistakeIn("", "Give the imprecision a number under “Its size”.");
  return imprecisionRule(rule.value, parseNumber(rule_size.value.trim(), ""));
}

// `size` is a percentage for a relative rule, and otherwise a time.
export function imprecisionRule(type, size) {
  if (size <= 0 || (type === "relative" && size > 100)) {
    throw mistakeIn("", "“Its size” must be above 0, and a percentage at most 100.");
  }
  if (type === "relative") return { type, spread: shareOf(size) };
  return type === "absolute" ? { type, spread: size } : { type, step: size };
}
