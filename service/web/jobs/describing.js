// What a job was asked, in words.

import { describeScheme } from "../data/schemes.js";
import { counted, describeModel, percent, spaced } from "../format.js";

// A mixture's components are named by their numbers, and causes by their labels.
const ownerName = (key) => (/^\d+$/.test(key) ? `component ${key}` : key);

const pairs = (values) =>
  Object.entries(values)
    .map(([name, value]) =>
      typeof value === "object" ? `${ownerName(name)} with ${pairs(value)};` : `${name} ${value},`,
    )
    .join(" ")
    .slice(0, -1);

// `dataName` names the data of a bootstrap or MCMC, where it is known.
export function describeJob(request, dataName) {
  const { kind, priors = [], age, sides = "two" } = request;
  const model = describeModel(request);
  return [
    kind === "simulation" ? describeSimulation(request) : model,
    dataName && `Fitted to ${dataName}`,
    priors.length && `With a prior on ${priors.map(describeTarget).join(" and ")}`,
    age && `For units that have reached ${age}`,
    sides !== "two" && `With ${sides} bounds only`,
  ]
    .filter(Boolean)
    .map((sentence) => `${sentence}.`)
    .join(" ");
}

function describeTarget({ on, covariate, cause, component }) {
  const owner = cause ?? (component && `component ${component}`);
  return `the ${spaced(on)}${covariate ? ` of ${covariate}` : ""}${owner ? ` for ${owner}` : ""}`;
}

const describePlan = ({ scheme, n }) => describeScheme(scheme ?? { n });

function describeSimulation(request) {
  const { parameters, fixed = {}, allocation, conditions = {} } = request;
  const [inUse] = Object.values(conditions);
  const levels = allocation?.map((each) => `${describePlan(each)}, at ${pairs(each.covariates)}`);
  return [
    describeModel({ ...request, fixed: {} }),
    `True parameters${inUse ? ` at ${pairs(inUse)}` : ""}: ${pairs(parameters)}`,
    `Test: ${levels?.join("; ") ?? describePlan(request)}`,
    describeRecording(request),
    Object.keys(fixed).length && `Taken as known: ${pairs(fixed)}`,
  ]
    .filter(Boolean)
    .join(". ");
}

function describeRecording({ imprecision, inspections }) {
  if (inspections) return `Failures are found at ${counted(inspections.length, "inspection")}`;
  if (!imprecision) return null;
  const { type, spread, step } = imprecision;
  if (step) return `Times are rounded ${type === "floored" ? "down " : ""}to a step of ${step}`;
  return `Times are vague by ± ${type === "relative" ? percent(spread) : spread}`;
}
