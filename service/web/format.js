// Numbers, quantities and models in words.

const IN_TIME_UNITS = [
  "scale",
  "threshold",
  "mean_life",
  "b_life",
  "mean_remaining_life",
  "replacement_age",
  "test_time",
  "expected_duration",
];
const PER_TIME_UNIT = ["hazard", "cost_rate", "run_to_failure_cost_rate"];
const QUANTITIES = {
  threshold: "Failure-free time",
  run_to_failure_cost_rate: "Cost rate if run to failure",
  saving: "Share saved",
};
const INTERVALS = {
  bca: "BCa",
  hpd: "HPD",
  log_wald: "log-Wald",
  wald: "Wald",
  chi_square: "chi-square",
  equal_tailed: "equal-tailed",
};
const RELATIONS = {
  linear: "log-linear",
  log: "power law",
  arrhenius: "Arrhenius",
  group: "group",
};
const PARAMETERS = ["rate", "shape", "scale", "mu", "sigma", "threshold", "share"];

export const METHODS = {
  newton: "Maximum likelihood",
  em: "EM",
  bayes: "Exact Bayes",
  lindley: "Lindley's approximation",
  cae: "CAE",
  moments: "Moments",
  mcmc: "MCMC",
};

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const spaced = (name) => name.replaceAll("_", " ");

export const intervalName = (kind) => INTERVALS[kind] ?? spaced(kind);

export function number(value) {
  if (value === null) return "–";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e7)) return value.toExponential(3);
  // Four digits, and more where they would round a reliability up to a certain 1.
  const nines = size > 0.999 && size < 1 ? Math.min(Math.floor(-Math.log10(1 - size)), 12) : 0;
  if (Number.isInteger(value)) return value.toFixed(0);
  const digits = value.toPrecision(Math.max(4, nines + 2));
  return size >= 9999.5 ? Number(digits).toFixed(0) : digits;
}

// The shortest text that keeps a share which is close to 1 apart from it.
export const percent = (share) => `${Number((100 * Number(number(share))).toPrecision(14))}\u00a0%`;

export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

// What follows a time. A unit that is a multiple, such as "100 h", needs a times sign.
const unitSuffix = (unit) => (unit ? `\u00a0${/^\d/.test(unit) ? "×\u00a0" : ""}${unit}` : "");

export const duration = (value, unit) => number(value) + unitSuffix(unit);

export const pValue = (value) => (value < 0.001 ? "< 0.001" : value.toPrecision(2));

export function quantityName({ quantity, at, covariate, component }, unit) {
  let name = QUANTITIES[quantity] ?? capitalised(spaced(quantity));
  const when = quantity === "failures" ? "within" : "at";
  if (at !== null)
    name = quantity === "b_life" ? `B${at} life` : `${name} ${when} ${at}${unitSuffix(unit)}`;
  if (covariate) name += ` of ${covariate}`;
  if (component) name += ` of component ${component}`;
  if (unit && PER_TIME_UNIT.includes(quantity)) return `${name} (per ${unit})`;
  return unit && IN_TIME_UNITS.includes(quantity) ? `${name} (${unit})` : name;
}

export function modelName({ distribution, threshold, population, fixed = {} }) {
  const form = { limited: " of a limited population", mixture: " mixture" }[population] ?? "";
  const known = Object.entries(fixed).map(([name, value]) =>
    PARAMETERS.includes(name) ? `${name} ${value}` : `a coefficient of ${value} for ${name}`,
  );
  const features = [...(threshold ? ["a failure-free time"] : []), ...known];
  return (
    capitalised(distribution) + form + (features.length ? ` with ${features.join(" and ")}` : "")
  );
}

// The model of a request, with what it depends on.
export function describeModel(request) {
  const { by_cause, by_group, covariates = [] } = request;
  const terms = covariates.map(
    ({ name, relation = "linear" }) => `${name} (${RELATIONS[relation]})`,
  );
  return [
    modelName(request),
    by_cause && "for each cause",
    by_group && `for each value of ${by_group}`,
    terms.length && `depending on ${terms.join(" and ")}`,
  ]
    .filter(Boolean)
    .join(", ");
}
