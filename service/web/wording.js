// The API's messages name JSON fields and routes. Here they are reworded to name the page's controls.

import { READINGS, ROLES, SETTINGS, STATUSES } from "./data/vocabulary.js";
import { capitalised, intervalName, spaced } from "./format.js";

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
  [/give the `shape` under `fixed`/g, "give a “Known Weibull shape”"],
  [/give the `(\w+)` under `fixed`/gi, "choose the Weibull and give its shape"],
  [
    /(?:, give its coefficient if you know it \(.*?\)|, or give its coefficient under `fixed`)/g,
    "",
  ],
  [/, or run an `mcmc` job with a prior on that coefficient/g, ""],
  [/; or give it under `fixed`[^.]*/g, ""],
  [/give it under `fixed`/g, "give it as “Known Weibull shape”"],
  [
    /([Rr])emove it from `fixed`/g,
    (_, first) => `${first === "R" ? "C" : "c"}lear the known value`,
  ],
  [
    /run an `mcmc` job with (?:a `lognormal` prior|a prior|`priors`)/g,
    "use “Start MCMC” with a prior",
  ],
  [/an `mcmc` job/g, "MCMC"],
  [/: a `lognormal` one, or a `normal` one for what can be negative/g, ", under “Priors”"],
  [/ \(`by_cause: false`\)/g, " by unticking “Fit each cause on its own”"],
  [
    /read the nonparametric estimate of `POST \/v1\/curves`/g,
    "read the points of the reliability plot",
  ],
  [/Ask `POST \/v1\/estimates` for the/g, "Use the"],
  [/Raise `draws` and `burn_in`/g, "Raise “Resamples or draws”"],
  [/`units` lists (.*) Raise `most_units` for more\./g, "The table lists $1"],
  [/ So `replacement_age` is null\./g, ""],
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
  [/`(\w+)_column` to (it|this column)\b/g, (_, name) => `its role to ${role(name)}`],
  [
    /([Ss])et `(\w+)_column` to the right (?:one|column)/g,
    (_, first, name) => `${first === "S" ? "G" : "g"}ive the right column the role ${role(name)}`,
  ],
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
  [/`b_life` at ([\d.e+-]*\d)/g, "the B$1 life"],
  [/GET \/v1\/\w+ lists them/g, "“Stored datasets and jobs” lists them"],
  [/Leave it out of `covariates`, add/g, "Set it to “Not used”, or add"],
  [/Leave `threshold` out/g, "Use the plain model"],
  [/Write records as \{.*`covariate_columns`/g, "Give a column the role “Group or stress”"],
  [/\. `failure_cost` is the whole cost of a failure,/g, ". A failure's cost is all of it,"],
  [/\b(rayleigh|weibull)\b(?![`'])/g, capitalised],
  [/has null rows/g, "has no values"],
  [/\b(is|are) null\b/g, "$1 left blank"],
];

const NAMES = {
  ...Object.fromEntries(Object.entries(SETTINGS).map(([name, { label }]) => [name, quoted(label)])),
  ...Object.fromEntries(Object.entries(READINGS).map(([name, text]) => [name, quoted(text)])),
  'population: "single"': "a model of one population",
  'population: "limited"': "a limited population",
  'population: "mixture"': "a mixture",
  'resampling: "weights"': "“Weights” under “Resampling”",
  age: "“Already survived to”",
  bayes: "exact Bayes",
  by_cause: "“Fit each cause on its own”",
  by_group: "“Separate groups”",
  cae: "CAE",
  covariates: "groups or stresses",
  draws: "draws",
  em: "EM",
  failure_cost: "“Cost of a failure”",
  failures_allowed: "“Failures allowed”",
  fit_p_value: "The p-value of the fit",
  fixed: "known",
  imprecision: "“Imprecision”",
  lindley: "Lindley's approximation",
  mcmc: "MCMC",
  newton: "maximum likelihood",
  threshold: "failure-free time",
  times: "“Reliability at ages”",
  weibull: "Weibull",
};

export function plainly(message) {
  const reworded = PHRASES.reduce((text, [phrase, plain]) => text.replace(phrase, plain), message);
  return reworded.replace(/(^|[.?] )?`([a-z][\w :"]*)`/g, (_, start, name) => {
    const plain = Object.hasOwn(NAMES, name) ? NAMES[name] : intervalName(name);
    return start === undefined ? plain : start + plain[0].toUpperCase() + plain.slice(1);
  });
}
