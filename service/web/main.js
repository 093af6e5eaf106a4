// The page's flow: data, then the ranked models, then one model's estimates and jobs.

import { datasetPath, json, post, send } from "./api.js";
import { byId, clear, element, fill, prose, table, warnings } from "./dom.js";
import { runJob } from "./jobs.js";
import { readFile, showReading, showRefusal } from "./reading.js";
import { capitalised, showEstimates, showExports, showPlots } from "./results.js";

const chosen = { file: null, options: {}, dataset: null, distribution: null };

function show(...sections) {
  for (const id of ["models", "estimates", "jobs", "keep"]) byId(id).hidden = !sections.includes(id);
}

function load(file, options = {}) {
  show();
  for (const id of ["ranking", "answer", "job", "kept"]) clear(byId(id));
  fill(byId("reading"), async (isCurrent) => {
    let stored;
    try {
      stored = await readFile(file, options);
    } catch (refusal) {
      return showRefusal(file, refusal, options, (settled) => load(file, settled));
    }
    if (!isCurrent()) return [];
    Object.assign(chosen, { file, options, dataset: stored.dataset });
    byId("by-cause").checked = false;
    byId("by-cause-option").hidden = stored.causes.length < 2;
    rank();
    return showReading(file, stored, options, (settled) => load(file, settled));
  });
}

function rank() {
  show("models", "keep");
  fill(byId("ranking"), async (isCurrent) => {
    const request = { dataset: chosen.dataset, by_cause: byId("by-cause").checked };
    const { models, warnings: caveats } = await json(post("v1/comparisons", request));
    if (isCurrent() && !models[0].error) choose(models[0].distribution);
    const figure = (title, of, className = "number") =>
      ({ title, className, cell: (model) => (model.aicc === null ? "–" : of(model).toFixed(2)) });
    const reasons = new Set(models.filter((model) => model.error).map((model) => model.error.detail));
    return [
      table([
        { title: "Model", cell: choice },
        figure("AICc", (model) => model.aicc),
        figure("Behind the best", (model) => model.aicc - models[0].aicc),
        figure("Log-likelihood", (model) => model.log_likelihood, "number detail"),
      ], models),
      [...reasons].map((reason) => element("p", { className: "warning" }, "Not fitted: ", prose(reason))),
      warnings(caveats),
    ];
  });
}

function choice({ distribution, rank: place, error }) {
  const radio = element("input", {
    type: "radio",
    name: "distribution",
    checked: place === 1,
    disabled: Boolean(error),
    onchange: () => choose(distribution),
  });
  return element("label", { className: "check" }, radio, " ", capitalised(distribution));
}

function choose(distribution) {
  chosen.distribution = distribution;
  show("models", "estimates", "jobs", "keep");
  estimate();
}

function estimate() {
  clear(byId("job"));
  fill(byId("answer"), async () => {
    const request = modelRequest();
    const { times, b_lives, ...plotted } = request;
    const answer = await json(post("v1/estimates", request));
    const plots = await showPlots({
      "Probability plot": post("v1/plots", { ...plotted, kind: "probability" }),
      "Reliability with its band": post("v1/plots", { ...plotted, kind: "reliability" }),
    });
    const fetchCsv = () => post("v1/estimates", request, "text/csv");
    return [showEstimates(answer), plots, showExports(fetchCsv, "v1/estimates", request)];
  });
}

function modelRequest() {
  const fields = byId("options").elements;
  const [age, ...moreAges] = numbersIn(fields.age);
  if (moreAges.length) throw new Error("Give one age that the unit has already survived to.");
  return {
    distribution: chosen.distribution,
    by_cause: byId("by-cause").checked,
    level: Number(fields.level.value),
    b_lives: numbersIn(fields.b_lives),
    times: numbersIn(fields.times),
    ...(age !== undefined && { age }),
    dataset: chosen.dataset,
  };
}

// "1,200" could be one number or two, so a comma separates only before a space.
function numbersIn({ value }) {
  return value.split(/[,;]?\s+|;/).filter(Boolean).map((text) => {
    if (Number.isFinite(Number(text))) return Number(text);
    throw new Error(`“${text}” is not a number. Use a decimal point, and spaces between numbers.`);
  });
}

async function keep(name) {
  const path = datasetPath(name);
  const exists = await send("GET", path).then(() => true, (error) => error.code !== "not_found");
  if (exists && !confirm(`Replace the stored dataset “${name}”?`)) return [];
  await send("PUT", `${path}?${new URLSearchParams(chosen.options)}`, { body: chosen.file });
  const query = `distribution=${chosen.distribution ?? "weibull"}&b_lives=10&format=csv`;
  const address = new URL(`${path}/estimates?${query}`, document.baseURI).href;
  return [element("p", {}, "Stored. A dashboard can fetch:"), element("pre", {}, address)];
}

function onSubmit(id, handle) {
  byId(id).onsubmit = (event) => {
    event.preventDefault();
    handle(event.target.elements, event.submitter);
  };
}

byId("file").onchange = ({ target }) => {
  if (target.files.length) load(target.files[0]);
  target.value = ""; // So that choosing the same file again, once mended, counts as a change.
};
document.ondragover = (event) => {
  event.preventDefault();
  byId("drop").classList.add("over");
};
document.ondragleave = () => byId("drop").classList.remove("over");
document.ondrop = (event) => {
  byId("drop").classList.remove("over");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  load(event.dataTransfer.files[0]);
};
byId("examples").onclick = async ({ target }) => {
  const name = target.dataset.example;
  if (name) load(new File([await (await fetch(`web/examples/${name}`)).blob()], name));
};
byId("by-cause").onchange = rank;
byId("options").elements.level.onchange = estimate;
onSubmit("paste-form", () => load(new File([byId("pasted").value], "Pasted cells")));
onSubmit("options", estimate);
onSubmit("keep-form", (fields) => fill(byId("kept"), () => keep(fields.name.value.trim())));
onSubmit("job-form", (fields, { value: kind }) => {
  const place = byId("job");
  fill(place, async (isCurrent) =>
    runJob(place, kind, Number(fields.size.value), modelRequest(), isCurrent));
});
