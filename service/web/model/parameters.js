// The parameters of a model, which can be known, have a prior, or be the truth of a simulation.

import { covariatesOf } from "../data/records.js";

const OF_FAMILY = { exponential: ["rate"], rayleigh: ["rate"], lognormal: ["mu", "sigma"] };
const SHARES = { limited: "share that can fail", mixture: "share of component 1" };

// `name` is its key in a request's `fixed`, and `on` and `covariate` name it in a prior.
const parameter = (name, title = name) => ({ name, title, on: name });

export function parametersOf({ distribution, threshold, population, covariates = [] }, dataset) {
  return [
    ...(OF_FAMILY[distribution] ?? ["shape", "scale"]).map((name) => parameter(name)),
    ...(threshold ? [parameter("threshold", "failure-free time")] : []),
    ...(population in SHARES ? [parameter("share", SHARES[population])] : []),
    ...covariates.flatMap((term) => coefficientsOf(term, dataset)),
  ];
}

function coefficientsOf({ name, relation }, dataset) {
  const coefficient = (covariate, title) => ({
    name: covariate,
    title,
    on: "coefficient",
    covariate,
  });
  if (relation === "arrhenius") return [coefficient(name, `activation energy of ${name} (eV)`)];
  if (relation !== "group") return [coefficient(name, `coefficient of ${name}`)];
  // The first group is the reference, and has no coefficient.
  const [, ...others] = [...(covariatesOf(dataset).get(name) ?? [])].sort(inOrderOfGroups);
  return others.map((level) => coefficient(`${name}=${level}`, `coefficient of ${name}=${level}`));
}

// As the service orders them: numbers by size, and then labels by their characters.
function inOrderOfGroups(one, other) {
  if (typeof one !== typeof other) return typeof one === "number" ? -1 : 1;
  return one < other ? -1 : 1;
}
