// Warnings and refusals in the page's own words, with a button for each remedy that they name.

import { currentState, go } from "./address.js";
import { SETTINGS } from "./data/vocabulary.js";
import { button, byId, element, paragraph, reveal } from "./dom.js";
import { plainly } from "./wording.js";

const control = (name) => document.querySelector(`[data-bound] [name="${CSS.escape(name)}"]`);
const isOffered = (target) => target && !target.closest("[hidden]");
const family = () => currentState().model.split("-")[0] || "weibull";

function showControl(name) {
  if (!isOffered(control(name))) go({ question: "life" });
  reveal(control(name));
}

// Each is what a message must contain, the button's text, and what it does.
const REMEDIES = [
  [/(shape.*`fixed|`fixed: \{"shape")/, "Give a known shape", () => showControl("shape")],
  [/[Rr]emove it from `fixed`/, "Clear the known shape", () => go({ shape: null, scale: null })],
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
    /Ask for `intervals: \["calibrated"\]`|Prefer `calibrated`/,
    "Use calibrated intervals",
    () => go({ interval: null, method: null }),
  ],
  [
    /prior.*`mcmc` job|`mcmc` job with/,
    "Give a prior",
    () => {
      go({ question: "life" });
      reveal(byId("priors").querySelector("input") ?? byId("priors"));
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

export function notice(className, message, { title, buttons = [] } = {}) {
  const offered = [...remedies(message), ...buttons].filter(Boolean);
  return element(
    "div",
    { className, role: className === "problem" ? "alert" : null },
    element("p", {}, title && element("strong", {}, title, ": "), plainly(message)),
    offered.length > 0 && paragraph("actions", offered),
  );
}

export const showWarnings = (list) =>
  [...new Set(list.map((each) => each.message))].map((message) => notice("warning", message));

// The request's fields whose control has another name.
const CONTROLS = {
  fixed: "shape",
  parameters: "shape",
  intervals: "interval",
  resamples: "size",
  draws: "size",
};

export function showProblem({ message, errors }) {
  return (errors?.length ? errors : [{ detail: message }]).map(({ pointer = "", detail }) => {
    const [, field = "", part = ""] = pointer.split("/");
    const names = [
      pointer.slice(1),
      part,
      CONTROLS[field] ?? field,
      { times: "replace_at", fixed: "plan_shape" }[field] ?? "",
    ];
    const target = names.map(control).find(isOffered);
    const title = target?.labels[0].firstChild.textContent?.trim();
    return notice("problem", detail, { title });
  });
}
