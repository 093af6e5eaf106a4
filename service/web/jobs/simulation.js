// A simulated life test: its controls, and its request. Their names start with "sim.".

import { choiceControl, controlRow, textControl, tickControl } from "../controls.js";
import { SCHEMES, titlesOf } from "../data/schemes.js";
import { imprecisionRule, RULES } from "../data/settings.js";
import { SCHEME_LABELS } from "../data/vocabulary.js";
import { byId, element, paragraph } from "../dom.js";
import { capitalised, intervalName, METHODS, modelName } from "../format.js";
import { cohortsIn, mistakeIn, neededNumberIn, numberIn, numbersIn } from "../inputs.js";
import { bestInterval, MODEL_KEYS, modelOf } from "../model/choice.js";
import { covariateTerm, STRESSES } from "../model/covariates.js";
import { parametersOf } from "../model/parameters.js";
import { priorForms, priorsOf, priorTargets, showPriors } from "../model/priors.js";

// A plan also says at which failure a Type II test stops, and may be of units in the field.
const PLANS = {
  ...SCHEMES,
  type2: { ...SCHEMES.type2, fields: ["n", "failures"] },
  field: { title: "Units in the field", fields: ["ages"] },
};
const LABELS = { ...SCHEME_LABELS, failures: "Stop at failure number", ages: "Ages last seen" };
const HINTS = { failures: "the last", removals: "such as 2 0 0 5", ages: "such as 20@300 5@900" };
const RECORDINGS = { ...RULES, "": "Exactly", inspections: "At inspections" };
const CAUSES = ["cause A", "cause B", "cause C"];
const STRESS_NAMES = ["stress", "second stress"];
const INTERVALS = [
  ...["calibrated", "likelihood_ratio", "log_wald", "wald", "chi_square"],
  ...["percentile", "bca", "studentized", "hpd", "equal_tailed"],
];
// These choices decide which other controls there are.
const CHOICES = ["model", "causes", "scheme", "recording", ...STRESS_NAMES];

export const simulationInputs = (state) => [
  CHOICES.map((name) => state[`sim.${name}`]),
  priorForms(state),
];

// A list's first choice is its default, whose value is empty.
const withDefault = (choices, key) => {
  const { [key]: title, ...others } = choices;
  return { "": title, ...others };
};
const schemeOf = (state) => (state["sim.scheme"] in PLANS ? state["sim.scheme"] : "type2");
const causesOf = (state) => CAUSES.slice(0, Number(state["sim.causes"] ?? 0));
const spreadOf = ({ distribution }) => (distribution === "lognormal" ? "sigma" : "shape");
const isTriangle = (state) => ["relative", "absolute"].includes(state["sim.recording"]);

function stressesOf(state) {
  const chosen = STRESS_NAMES.filter((name) => state[`sim.${name}`]);
  return state["sim.stress"] ? chosen : [];
}

const trueModel = (state) => ({
  ...modelOf(state["sim.model"] || "weibull"),
  by_cause: causesOf(state).length > 0,
  covariates: stressesOf(state).map((name) => covariateTerm(name, state[`sim.${name}`])),
});

const targetsOf = (state) =>
  priorTargets("sim.prior.", trueModel(state), { causes: causesOf(state) });

// The true parameters to give. Each cause or component is an `owner` with parameters of its own.
function truthsOf(state) {
  const model = trueModel(state),
    isMixture = model.population === "mixture";
  const owners = isMixture ? ["1", "2"] : model.by_cause ? causesOf(state) : [null];
  return owners.flatMap((owner) =>
    parametersOf(model)
      .filter(({ name }) => name !== "share" || owner !== "2")
      .map(({ name, title }) => {
        const isOwned = owner && name !== "share";
        const whose = isOwned ? ` for ${isMixture ? "component " : ""}${owner}` : "";
        const control = `sim.true.${name}${owner ? `.${owner}` : ""}`;
        return { owner, name, control, label: `True ${title}${whose}` };
      }),
  );
}

export function showSimulation(state) {
  const text = (name, ...rest) => textControl(state, `sim.${name}`, ...rest);
  const choice = (name, ...rest) => choiceControl(state, `sim.${name}`, ...rest);
  const models = Object.fromEntries(MODEL_KEYS.map((key) => [key, modelName(modelOf(key))]));
  const stresses = stressesOf(state),
    recording = state["sim.recording"];
  const stressRow = (name) =>
    controlRow(
      "",
      choice(name, capitalised(name), { "": "None", ...STRESSES }),
      stresses.includes(name) && [
        text(`${name}.levels`, `Levels of the ${name}`, "such as 85 105 125"),
        text(`${name}.in_use`, `${capitalised(name)} in use`),
      ],
    );
  return [
    controlRow(
      "The product",
      choice("model", "True model", withDefault(models, "weibull")),
      choice("causes", "Causes of failure", { "": "One", 2: "Two", 3: "Three" }),
    ),
    STRESS_NAMES.slice(0, stresses.length + 1).map(stressRow),
    controlRow(
      "",
      truthsOf(state).map(({ control, label }) => textControl(state, control, label)),
    ),
    stresses.length > 0 &&
      paragraph(
        "muted",
        "The true parameters describe life in use. Below, give the units and the end of the test once for all levels, or once for each: 14 8 6.",
      ),
    controlRow(
      "The test",
      choice("scheme", "Scheme", withDefault(titlesOf(PLANS), "type2")),
      PLANS[schemeOf(state)].fields.map((name) => text(name, LABELS[name], HINTS[name])),
    ),
    controlRow(
      "",
      choice("recording", "Failure times are recorded", RECORDINGS),
      recording === "inspections"
        ? text("inspections", "Ages at inspection", "such as 100 200 400")
        : recording && text("size", "Its size"),
      isTriangle(state) &&
        choice("observer", "The recorded time is", {
          "": "Off by up to that much",
          centred: "The true time",
        }),
      text("replications", "Simulated tests", "1000"),
    ),
    showAnalysis(state),
  ];
}

function showAnalysis(state) {
  const text = (name, ...rest) => textControl(state, `sim.${name}`, ...rest);
  const model = trueModel(state),
    spread = spreadOf(model);
  return element(
    "details",
    { id: "simulated-analysis", open: Boolean(byId("simulated-analysis")?.open) },
    element("summary", {}, "How each simulated test is analysed"),
    controlRow(
      "",
      text("b_lives", "B-lives to estimate", "10"),
      text("times", "Ages for the reliability", "none"),
      hasSpread(model) && text("fixed", `${capitalised(spread)} taken as known`, "estimated"),
      text("draws", "Resamples or draws for each", "as usual"),
      text("seed", "Seed of the simulation", "any"),
    ),
    controlRow(
      "Methods to compare (by default, maximum likelihood)",
      Object.entries(METHODS).map(([name, title]) => tickControl(state, `sim.by.${name}`, title)),
    ),
    controlRow(
      "Intervals to compare (by default, the best that applies)",
      INTERVALS.map((kind) =>
        tickControl(state, `sim.interval.${kind}`, capitalised(intervalName(kind))),
      ),
    ),
    showPriors(state, targetsOf(state), "add-simulated-prior"),
  );
}

const hasSpread = (model) => parametersOf(model).some(({ name }) => name === spreadOf(model));

export function simulationRequest(state) {
  const model = trueModel(state),
    parameters = {};
  for (const { owner, name, control } of truthsOf(state)) {
    const values = owner ? (parameters[owner] ??= {}) : parameters;
    values[name] = neededNumberIn(state, control);
  }
  return {
    ...model,
    parameters,
    ...(model.covariates.length ? allocationFields(state) : { scheme: plansOf(state, 1)[0] }),
    ...recordingFields(state),
    ...analysisFields(state, model),
    replications: numberIn(state, "sim.replications"),
    seed: numberIn(state, "sim.seed"),
  };
}

// One number for each of `count` stress levels. A single number serves them all.
function numberForEach(state, name, count) {
  const numbers = numbersIn(state, name);
  if (numbers.length === 1) return Array(count).fill(numbers[0]);
  if (numbers.length === count) return numbers;
  throw mistakeIn(name, count > 1 ? "Give one number, or one for each level." : "Give a number.");
}

function neededList(list, name) {
  if (!list.length) throw mistakeIn(name, "Give at least one number.");
  return list;
}

function plansOf(state, count) {
  const type = schemeOf(state),
    plans = Array.from({ length: count }, () => ({ type }));
  for (const field of PLANS[type].fields) {
    const name = `sim.${field}`,
      readList = { removals: numbersIn, ages: cohortsIn }[field];
    if (field === "failures" && !state[name]?.trim()) continue;
    const values = readList
      ? Array(count).fill(neededList(readList(state, name), name))
      : numberForEach(state, name, count);
    plans.forEach((plan, level) => Object.assign(plan, { [field]: values[level] }));
  }
  return plans;
}

function allocationFields(state) {
  const names = stressesOf(state),
    first = `sim.${names[0]}.levels`;
  const count = neededList(numbersIn(state, first), first).length;
  const valuesBy = (read) => Object.fromEntries(names.map((name) => [name, read(`sim.${name}`)]));
  return {
    conditions: { "in use": valuesBy((name) => neededNumberIn(state, `${name}.in_use`)) },
    allocation: plansOf(state, count).map((scheme, level) => ({
      scheme,
      covariates: valuesBy((name) => numberForEach(state, `${name}.levels`, count)[level]),
    })),
  };
}

function recordingFields(state) {
  const type = state["sim.recording"];
  if (!type) return {};
  if (type === "inspections")
    return { inspections: neededList(numbersIn(state, "sim.inspections"), "sim.inspections") };
  return {
    imprecision: imprecisionRule(type, neededNumberIn(state, "sim.size")),
    observer: isTriangle(state) ? state["sim.observer"] || "noisy" : undefined,
  };
}

function analysisFields(state, model) {
  const ticked = (prefix, names) => names.filter((name) => state[`sim.${prefix}.${name}`]);
  const methods = ticked("by", Object.keys(METHODS)),
    intervals = ticked("interval", INTERVALS);
  if (!methods.length) methods.push("newton");
  if (!intervals.length) {
    if (methods.includes("newton") || methods.includes("em")) intervals.push(bestInterval(model));
    if (methods.includes("bayes") || methods.includes("mcmc")) intervals.push("hpd");
  }
  const known = hasSpread(model) ? numberIn(state, "sim.fixed") : undefined,
    size = numberIn(state, "sim.draws"),
    lives = numbersIn(state, "sim.b_lives");
  return {
    methods,
    intervals,
    fixed: known === undefined ? undefined : { [spreadOf(model)]: known },
    priors: priorsOf(state, targetsOf(state)),
    level: Number(state.level),
    b_lives: lives.length ? lives : [10],
    times: numbersIn(state, "sim.times"),
    resamples: size,
    draws: size,
  };
}
