// Starts a bootstrap, MCMC or simulation.

import { currentState, go } from "../address.js";
import { json, post } from "../api.js";
import { byId, reveal } from "../dom.js";
import { neededNumberIn, numberIn } from "../inputs.js";
import { loadModel } from "../model/choice.js";
import { priorsOf, priorTargets } from "../model/priors.js";
import { fill } from "../places.js";
import { reportedFields } from "../questions/requests.js";
import { describeJob } from "./describing.js";
import { rememberJob } from "./history.js";
import { simulationRequest } from "./simulation.js";

export function offerJobs() {
  for (const id of ["job-form", "simulation-form"]) {
    byId(id).onsubmit = ({ submitter }) =>
      fill(byId("job-start"), () => start(submitter.value, currentState()));
  }
}

async function start(kind, state) {
  const model = kind === "simulation" ? null : await loadModel(state);
  const fields = model ? samplingRequest(kind, state, model) : simulationRequest(state);
  const request = { kind, ...fields };
  const job = await json(post("v1/jobs", request));
  const description = describeJob(request, model?.data.name);
  rememberJob(job.id, { ...request, seed: job.seed }, description);
  // In the address, the description also reaches whoever is sent the link.
  go({ job: job.id, job_for: description });
  reveal(byId("jobs"));
  return [];
}

// It takes the model's form even where none could be recommended, since a prior can answer there.
function samplingRequest(kind, state, { data, form, fixed }) {
  if (!data?.source) throw new Error("This needs data. Give some above.");
  const size = neededNumberIn(state, "size");
  const own =
    kind === "mcmc"
      ? {
          draws: size,
          burn_in: numberIn(state, "burn_in"),
          chains: numberIn(state, "chains"),
          priors: priorsOf(state, priorTargets("prior.", form, data)),
        }
      : { resamples: size, resampling: state.resampling || undefined };
  return {
    ...form,
    fixed,
    ...data.source,
    ...reportedFields(state),
    age: numberIn(state, "age"),
    seed: numberIn(state, "seed"),
    ...own,
  };
}
