// Warnings and refusals in the page's own words, with a button for each remedy that they name.

import { currentState, go, withPrefix } from "./address.js";
import { SETTINGS } from "./data/vocabulary.js";
import { button, byId, element, paragraph, reveal } from "./dom.js";
import { plainly } from "./wording.js";

const control = (name) => document.querySelector(`[data-bound] [name="${CSS.escape(name)}"]`);
const isOffered = (target) => target && !target.closest("[hidden]");
const family = () => currentState().model.split("-")[0] || "weibull";

const revealLast = (selector) => reveal([...document.querySelectorAll(selector)].at(-1));

function showKnownShape() {
  if (!isOffered(control("shape"))) go({ question: "life" });
  reveal(document.querySelector("#known [name$='.shape']") ?? control("shape"));
}

function clearKnownValues() {
  const names = Object.keys(withPrefix(currentState(), "known.")).map((name) => `known.${name}`);
  go(Object.fromEntries(["shape", ...names].map((name) => [name, null])));
}

// Each is what a message must contain, the button's text, and what it does.
const REMEDIES = [
  [/shape.*`fixed|`fixed: \{"shape"/, "Give a known shape", showKnownShape],
  [/coefficient.*`fixed/, "Give a known coefficient", () => revealLast("#known input")],
  [/[Rr]emove it from `fixed`/, "Clear the known values", clearKnownValues],
  [
    /`models: "all"`/,
    "Try every model",
    () => {
      go({ all_models: "yes" });
      reveal(control("all_models"));
    },
  ],
  [
    /`population: "single"`|Leave `threshold` out/,
    "Use the plain model",
    () => go({ model: family() }),
  ],
  [
    /`population: "limited"`/,
    "Try a limited population",
    () => go({ model: `${family()}-limited` }),
  ],
  [/Fit the `weibull`/, "Fit the Weibull", () => go({ model: "weibull" })],
  [
    /`by_cause: false`|`by_cause` goes with neither/,
    "Pool the causes",
    () => go({ by_cause: null }),
  ],
  [
    /`intervals: \["calibrated"\]`|Prefer `calibrated`/,
    "Use calibrated intervals",
    () => go({ interval: null, method: null }),
  ],
  [
    /prior.*`mcmc` job|`mcmc` job with/,
    "Give a prior",
    () => {
      go({ question: "life" });
      reveal(byId("add-prior"));
    },
  ],
  ...Object.entries({ ...SETTINGS, imprecision: { label: "Imprecision" } }).map(
    ([name, { label }]) => [
      new RegExp(`([Ss]et|in|under) (the dataset's )?\`${name}\``),
      `Go to “${label}”`,
      () => reveal(byId(`read-${name}`)),
    ],
  ),
];

const remedies = (message) =>
  REMEDIES.filter(([sign]) => sign.test(message)).map(([, text, act]) => button(text, act));

export function notice(className, message, { title, buttons = [], hasRemedies = true } = {}) {
  const offered = [...(hasRemedies ? remedies(message) : []), ...buttons].filter(Boolean);
  return element(
    "div",
    { className, role: className === "problem" ? "alert" : null },
    element("p", {}, title && element("strong", {}, title, ": "), plainly(message)),
    offered.length > 0 && paragraph("actions", offered),
  );
}

export const showWarnings = (list) =>
  [...new Set(list.map((each) => each.message))].map((message) => notice("warning", message));

// The controls that may stand for a field of a request, where they have another name.
const CONTROLS = {
  intervals: ["interval"],
  resamples: ["size", "sim.draws"],
  draws: ["size"],
  times: ["replace_at"],
  fixed: ["plan_shape"],
};

// The control that a JSON pointer such as /fixed/shape leads to, among those that are shown.
function controlAt(pointer) {
  const [, field = "", part = ""] = pointer.split("/");
  const known = ["fixed", "parameters"].includes(field) && part;
  const names = [
    pointer.slice(1),
    ...(known ? [`known.${family()}.${part}`, part] : []),
    ...(field === "parameters" ? [`sim.true.${part}`] : []),
    field,
    ...(CONTROLS[field] ?? []),
    `sim.${part}`,
    `sim.${field}`,
  ];
  return names.map(control).find(isOffered);
}

export function showProblem({ message, errors }) {
  return (errors?.length ? errors : [{ detail: message }]).map(({ pointer = "", detail }) => {
    const title = controlAt(pointer)?.labels[0].firstChild.textContent?.trim();
    return notice("problem", detail, { title });
  });
}
