// Starts a bootstrap, MCMC or simulation.

import { currentState, go } from "./address.js";
import { json, post } from "./api.js";
import { covariateFields } from "./covariates.js";
import { byId, reveal } from "./dom.js";
import { describeModel } from "./format.js";
import { mistakeIn, neededNumberIn, numberIn, shareOf } from "./inputs.js";
import { submitted } from "./jobs.js";
import { loadModel, modelOf } from "./model.js";
import { fill } from "./places.js";
import { priorsOf } from "./priors.js";
import { reportedFields } from "./questions/requests.js";

export function offerJobs() {
  for (const id of ["job-form", "simulation-form"]) {
    byId(id).onsubmit = ({ submitter }) =>
      fill(byId("job-start"), () => start(submitter.value, currentState()));
  }
}

async function start(kind, state) {
  const { request, about } =
    kind === "simulation" ? simulation(state) : await resampling(kind, state);
  const job = await json(post("v1/jobs", { kind, ...request }));
  submitted.set(job.id, { kind, ...request, seed: job.seed });
  // The service does not say what a job was asked, so the address does.
  go({ job: job.id, job_for: about });
  reveal(byId("jobs"));
  return [];
}

async function resampling(kind, state) {
  const { data, fields: fitted } = await loadModel(state);
  if (!data?.source) throw new Error("This needs data. Give some above.");
  // A prior can answer where no model could be recommended.
  const fields = fitted ?? {
    ...modelOf("weibull"),
    ...covariateFields(state, data),
    ...data.source,
  };
  const size = neededNumberIn(state, "size"),
    priors = kind === "mcmc" ? priorsOf(state, fields) : [];
  const own =
    kind === "mcmc"
      ? { draws: size, priors }
      : { resamples: size, resampling: state.resampling || undefined };
  const request = {
    ...fields,
    ...reportedFields(state),
    age: numberIn(state, "age"),
    seed: numberIn(state, "seed"),
    ...own,
  };
  const about = [
    `${describeModel(fields)}, fitted to ${data.name}`,
    priors.length && `with a prior on ${priors.map((each) => each.on).join(" and ")}`,
    request.age && `for units that have reached ${request.age}`,
    request.sides !== "two" && `with ${request.sides} bounds only`,
  ];
  return { request, about: about.filter(Boolean).join(", ") };
}

function simulation(state) {
  const [shape, scale, n, replications] = ["true_shape", "true_scale", "n", "replications"].map(
    (name) => neededNumberIn(state, name),
  );
  const [time_limit, failures, vagueBy] = ["time_limit", "stop_after", "vague_by"].map((name) =>
    numberIn(state, name),
  );
  if (time_limit !== undefined && failures !== undefined)
    throw mistakeIn("stop_after", "Clear this or “Stop at the time”.");
  const request = {
    distribution: "weibull",
    parameters: { shape, scale },
    scheme:
      time_limit === undefined ? { type: "type2", n, failures } : { type: "type1", n, time_limit },
    ...(vagueBy && {
      imprecision: { type: "relative", spread: shareOf(vagueBy) },
      observer: "noisy",
    }),
    replications,
    level: Number(state.level),
    b_lives: [10],
    intervals: ["calibrated"],
    seed: numberIn(state, "seed"),
  };
  const end = time_limit === undefined ? `failure ${failures ?? n}` : `the time ${time_limit}`;
  const vagueness = vagueBy ? `, with times off by up to ${vagueBy} %` : "";
  return {
    request,
    about: `${n} units of a Weibull with shape ${shape} and scale ${scale}, stopped at ${end}${vagueness}`,
  };
}
