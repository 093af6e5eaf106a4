// Starts a job, follows it with a progress bar, and shows what came of it.

import { json, post, Problem, send } from "./api.js";
import { button, element, number } from "./dom.js";
import { showEstimates, showExports, showPlots } from "./results.js";

const SIZE_FIELDS = { bootstrap: "resamples", mcmc: "draws" };

export async function runJob(place, kind, size, model, isCurrent) {
  const request = { kind, ...model, [SIZE_FIELDS[kind]]: size };
  let job = await json(post("v1/jobs", request));
  const path = `v1/jobs/${job.id}`;
  // A job that has just ended cannot be cancelled, and then its result is shown.
  const cancel = () => send("POST", `${path}/cancel`).catch(() => {});
  const bar = element("progress", { value: 0, ariaLabel: "Progress" });
  const status = element("span", { className: "muted" }, "Queued");
  if (isCurrent()) {
    place.replaceChildren(element("p", { className: "actions" }, bar, status, button("Cancel", cancel)));
    place.ariaBusy = "false";
  }
  while (["queued", "running"].includes(job.status)) {
    if (!isCurrent()) return cancel().then(() => []);
    job = await poll(path, job);
    bar.value = job.progress;
    if (job.status === "running") status.textContent = `${Math.floor(100 * job.progress)} %`;
  }
  if (job.status === "failed") throw new Problem(job.error);
  if (job.status === "cancelled") return [element("p", { className: "muted" }, "Cancelled.")];
  return showResult(path, job, { ...request, seed: job.seed });
}

// The job goes on through a restart of the service, so the page does too.
async function poll(path, lastSeen) {
  try {
    return await json(send("GET", `${path}?wait=0.3`));
  } catch (error) {
    if (error.code !== "unavailable") throw error;
    return new Promise((resolve) => setTimeout(resolve, 1000, lastSeen));
  }
}

async function showResult(path, { kind, seed, result }, request) {
  const { diagnostics } = result;
  const life = request.b_lives.length ? "b_life" : "mean_life";
  const plots = {
    "Distribution of the life": send("GET", `${path}/plots?quantity=${life}`),
    [kind === "mcmc" ? "Trace of the chains" : "Distribution of the first parameter"]:
      send("GET", `${path}/plots?kind=${kind === "mcmc" ? "trace" : "density"}`),
  };
  const summary = kind === "mcmc"
    ? `R-hat ${number(diagnostics.r_hat)}, ${Math.round(diagnostics.effective_sample_size)} effective draws`
    : `${diagnostics.resamples_used} of ${diagnostics.resamples} resamples (${diagnostics.resampling})`;
  return [
    element("h3", {}, `${kind === "mcmc" ? "MCMC" : "Bootstrap"}: ${summary}, seed ${seed}`),
    showEstimates(result),
    await showPlots(plots),
    showExports(() => send("GET", `${path}?format=csv`), "v1/jobs", request),
  ];
}
