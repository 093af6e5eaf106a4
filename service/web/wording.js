// The API's messages name JSON fields and routes. Here they are reworded to name the page's controls.
// What no control stands for is left to the rules of the report, in fuzzlife/drawing/messages.py.

import { ROLES, SCHEME_LABELS, SETTINGS, STATUSES } from "./data/vocabulary.js";
import { capitalised, spaced } from "./format.js";
import shared from "./messages.js"; // The service writes this module.

// Python writes a group as \1, and JavaScript as $1.
const SHARED_PHRASES = shared.phrases.map(([pattern, plain]) => [
  new RegExp(pattern, "g"),
  plain.replaceAll("\\", "$"),
]);

export const READINGS = shared.readings;

const quoted = (text) => `“${text}”`;
const role = (name) => quoted(ROLES[name] ?? spaced(name));

// Whole phrases come first, in this order.
const PHRASES = [
  [
    /ask for `intervals: \["chi_square"\]`.*do not age/g,
    "give a “Known Weibull shape”, which is 1 if the units do not age",
  ],
  [/Ask for `intervals: \["calibrated"\]`/g, "Set “Kind of interval” to the best that applies"],
  [/`models: "all"` in a comparison ranks every model/g, "“Compare the models” can try them all"],
  [
    /run an `mcmc` job with (?:a `lognormal` prior|a prior|`priors`)/g,
    "use “Start MCMC” with a prior",
  ],
  [/: a `lognormal` one, or a `normal` one for what can be negative/g, ", under “Priors”"],
  [/ \(`by_cause: false`\)/g, " by unticking “Fit each cause on its own”"],
  [/Ask `POST \/v1\/estimates` for the/g, "Use the"],
  [/`units` lists (.*) Raise `most_units` for more\./g, "The table lists $1"],
  [/List the running units' ages under `fleet`.*/g, "List their ages: 50@0 is fifty new ones."],
  [/Choose where to report with `conditions`/g, "Choose where with the “In use” values"],
  [
    /`by_group` does not go with `covariates`.*/g,
    "“Separate groups” goes with no other column. Use “Groups with one shape”.",
  ],
  [/use `"relation": "group"`/g, "choose “Groups with one shape”"],
  [/ Give it in the record's `covariates`\./g, " Fill it in, in the table."],
  [
    /Write failures as \{.*?\}, or turn `by_cause` off/g,
    "Add the causes, or untick “Fit each cause on its own”",
  ],
  [/give the dataset a `relative` or `absolute` rule under `imprecision`/g, "set “Imprecision”"],
  [/`status_column` and `cause_column` to (it|this column)\b/g, "its role to “Status and cause”"],
  [/`(\w+)_column` to (it|this column)\b/g, (_, name) => `its role to ${role(name)}`],
  [/\bSet (?=(either )?`\w+_(column|values)`)/g, "Assign "],
  [/\bset (?=(either )?`\w+_(column|values)`)/g, "assign "],
  [/`(\w+)_column`/g, (_, name) => `the role ${role(name)}`],
  [
    /([Ll])ist (it|this column|them) in `ignore_columns`/g,
    (_, first, what) => `${first === "L" ? "S" : "s"}et ${what} to “Ignore”`,
  ],
  [/ or `covariate_columns`/g, " or “Group or stress”"],
  [/in `covariate_columns`/g, "to “Group or stress”"],
  [/in `ignore_columns`/g, "as “Ignore”"],
  [
    /\b([Ll])ist (it|them|their statuses|any that [a-z ]+?) in (?=`\w+_values`)/g,
    (_, first, what) => `${first === "L" ? "M" : "m"}ark ${what} in `,
  ],
  [/in `(\w+)_values`/g, (_, name) => `as ${quoted(STATUSES[name] ?? name)}`],
  [/`(\w+)_values`/g, (_, name) => `the meaning ${quoted(STATUSES[name] ?? name)}`],
  [
    /`(\w+)` to (renewals|independent|skip|dmy|mdy|ymd)\b/g,
    (_, name, value) => `\`${name}\` to ${quoted(SETTINGS[name]?.choices?.[value] ?? value)}`,
  ],
  [/set it to independent/g, `set it to ${quoted(SETTINGS.repeats.choices.independent)}`],
  [/\b(dmy|mdy|ymd)\b(?=\.| or)/g, (order) => quoted(SETTINGS.date_order.choices[order])],
  [/GET \/v1\/\w+ lists them/g, "“Stored datasets and jobs” lists them"],
  [/Leave it out of `covariates`, add/g, "Set it to “Not used”, or add"],
  [/Leave `threshold` out(.*) give it/g, "Use the plain model$1 give the failure-free time"],
  [/Write records as \{.*`covariate_columns`/g, "Give a column the role “Group or stress”"],
  [/\. `failure_cost` is the whole cost of a failure,/g, ". A failure's cost is all of it,"],
];

// The control that stands for each field.
const CONTROLS = {
  ...Object.fromEntries(Object.entries(SETTINGS).map(([name, { label }]) => [name, label])),
  ...SCHEME_LABELS,
  age: "Already survived to",
  burn_in: "Burn-in",
  by_cause: "Fit each cause on its own",
  by_group: "Separate groups",
  chains: "Chains",
  draws: "Resamples or draws",
  failure_cost: "Cost of a failure",
  failures_allowed: "Failures allowed",
  imprecision: "Imprecision",
  replications: "Simulated tests",
  times: "Reliability at ages",
};
const PAGE_TERMS = {
  ...shared.terms,
  ...Object.fromEntries(Object.entries(CONTROLS).map(([name, label]) => [name, quoted(label)])),
  'resampling: "weights"': "“Weights” under “Resampling”",
  scheme: "test scheme",
  suspensions: "running units",
  type1: "Type I",
  type2: "Type II",
};

function reworded(message, phrases, terms) {
  const text = phrases.reduce((before, [phrase, plain]) => before.replace(phrase, plain), message);
  return text.replace(new RegExp(shared.name, "g"), (_, before, name, position) => {
    const term = Object.hasOwn(terms, name) ? terms[name] : spaced(name);
    return (before ?? "") + (before || position === 0 ? capitalised(term) : term);
  });
}

export const plainly = (message) => reworded(message, [...PHRASES, ...SHARED_PHRASES], PAGE_TERMS);

// For a report, whose reader has no controls.
export const forReport = (message) => reworded(message, SHARED_PHRASES, shared.terms);
