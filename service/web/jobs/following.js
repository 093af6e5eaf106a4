// Follows the job in the address with a progress bar, and shows what came of it.

import { go } from "../address.js";
import { estimatesTable, numeric } from "../answers/estimates.js";
import { copyAndShow, csvButton } from "../answers/exports.js";
import { showPlots } from "../answers/plots.js";
import { curlCall, json, Problem, send } from "../api.js";
import { announce, button, byId, element, paragraph, replaceContent, table } from "../dom.js";
import { intervalName, METHODS, modelName, number, percent, quantityName } from "../format.js";
import { showProblem, showWarnings } from "../notices.js";
import { fill } from "../places.js";
import { submitted } from "./history.js";

export const JOB_NAMES = { bootstrap: "Bootstrap", mcmc: "MCMC", simulation: "Simulation" };

const closeButton = () => button("Close", () => go({ job: null, job_for: null }));

export function showJob({ job: id, job_for: about }) {
  byId("jobs").hidden = !id;
  const path = `v1/jobs/${encodeURIComponent(id)}`;
  const showError = (error) => [showProblem(error), closeButton()];
  fill(byId("job"), (isCurrent) => id && follow(path, about, isCurrent).catch(showError), [id]);
}

// Only the Cancel button ends a job. One that the page stops following is among the stored jobs.
async function follow(path, about, isCurrent) {
  let job = await json(send("GET", path));
  const heading = [element("h3", {}, JOB_NAMES[job.kind]), about && paragraph("", about)];
  // A job that has just ended cannot be cancelled, and then its result is shown.
  const cancel = () => send("POST", `${path}/cancel`).catch(() => {});
  const bar = element("progress", { value: job.progress, ariaLabel: "Progress" });
  const status = element("span", { className: "muted" }, "Queued");
  if (isCurrent()) {
    replaceContent(byId("job"), [
      heading,
      paragraph("actions", bar, status, button("Cancel", cancel)),
    ]);
    byId("job").ariaBusy = "false";
  }
  while (["queued", "running"].includes(job.status)) {
    if (!isCurrent()) return [];
    job = await poll(path, job);
    bar.value = job.progress;
    if (job.status === "running") status.textContent = `${Math.floor(100 * job.progress)} %`;
  }
  announce(`The job has ended: ${job.status}.`);
  if (job.status === "failed") throw new Problem(job.error);
  if (job.status === "cancelled")
    return [heading, paragraph("actions", "Cancelled.", closeButton())];
  return [heading, showResult(path, job, about)];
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

function showResult(path, { id, kind, seed, result }, about) {
  const { sample, unit, performance } = result;
  const data = sample && `${sample.failures} failed and ${sample.suspensions} still running`;
  const note = element("div");
  const copyCall = () => fill(note, () => copyAndShow(curlCall("v1/jobs", submitted.get(id))));
  const described = {
    model: about ?? modelName(result),
    unit,
    data,
    job: id,
    seed,
    warnings: result.warnings.map((each) => each.code).join(" "),
  };
  return [
    paragraph(
      "muted",
      [!about && modelName(result), data, summaryOf(result.diagnostics), `seed ${seed}`]
        .filter(Boolean)
        .join(" · "),
    ),
    showWarnings(result.warnings),
    estimatesTable(result),
    performance
      ? performanceTable(result)
      : showPlots(JOB_NAMES[kind], plotsOf(path, kind, result)),
    paragraph(
      "actions",
      csvButton(
        "Download CSV",
        `${kind} ${id.slice(0, 8)}`,
        performance ?? result.estimates,
        described,
      ),
      submitted.has(id) && button("Copy as curl", copyCall),
      closeButton(),
    ),
    note,
  ];
}

function summaryOf({
  kind,
  r_hat,
  effective_sample_size,
  resamples,
  resamples_used,
  resampling,
  replications,
}) {
  if (kind === "simulation") return `${replications} simulated tests`;
  if (kind === "bootstrap") return `${resamples_used} of ${resamples} resamples (${resampling})`;
  return `R-hat ${number(r_hat)}, ${Math.round(effective_sample_size)} effective draws`;
}

function plotsOf(path, kind, { diagnostics, unit }) {
  const plot = (title, query) => ({
    title,
    fetchAs: (format) => send("GET", `${path}/plots?${new URLSearchParams({ ...query, format })}`),
  });
  const life = ["b_life", "mean_life"]
    .map((name) => diagnostics.densities.find((row) => row.quantity === name && row.cause === null))
    .find(Boolean);
  return [
    life &&
      plot(`Distribution of the ${quantityName(life, unit)}`, {
        quantity: life.quantity,
        at: life.at ?? "",
        condition: life.condition ?? "",
      }),
    kind === "mcmc"
      ? plot("Trace of the chains", { kind: "trace" })
      : plot("Distribution of the first parameter", {}),
  ];
}

function performanceTable({ performance }) {
  const isMixed = (field) => new Set(performance.map((row) => row[field])).size > 1;
  return table(
    [
      {
        title: "Quantity",
        cell: (row) => [
          quantityName(row),
          ...[row.cause, row.condition].map((label) => label && `, ${label}`),
        ],
      },
      isMixed("method") && { title: "Method", cell: (row) => METHODS[row.method] },
      performance.some((row) => row.interval) && {
        title: "Interval",
        cell: (row) => row.interval && intervalName(row.interval),
      },
      numeric("Truth", "truth"),
      numeric("Average estimate", "average"),
      {
        title: "Typical error (RMS)",
        className: "number",
        cell: (row) => number(row.mse && Math.sqrt(row.mse)),
      },
      numeric("Interval's mean length", "mean_length", "number detail"),
      {
        title: "Intervals that held the truth",
        className: "number",
        cell: (row) => (row.coverage === null ? "–" : percent(row.coverage)),
      },
    ],
    performance,
  );
}
