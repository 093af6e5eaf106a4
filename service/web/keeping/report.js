// The report for a manager, on the model and the questions that the page shows.

import { post } from "../api.js";
import { element, paragraph, save } from "../dom.js";
import { loadModel } from "../model/choice.js";
import { chosenEstimate, costFields, forecastFields } from "../questions/requests.js";
import { forReport } from "../wording.js";

export async function downloadReport(state) {
  const model = await loadModel(state);
  const { data, fields } = model;
  if (!fields)
    throw new Error("A report needs a model. Choose one, or give a “Known Weibull shape”.");
  const title = state.title.trim() || `Life analysis of ${data.name}`.slice(0, 200);
  const request = { ...chosenEstimate(state, model), title };
  if (data.sample.failures && state.horizons.trim())
    Object.assign(request, forecastFields(state, data, fields));
  if (data.sample.failures && state.planned_cost && state.failure_cost)
    Object.assign(request, costFields(state));
  // Left to choose, the report recommends the same model as the page, and says why.
  if (!(state.model || state.all_models || fields.fixed || request.priors)) {
    for (const name of ["distribution", "threshold", "population"]) delete request[name];
  }

  const html = await (await post("v1/reports", request)).text();
  const whole = data.table ? withWarnings(html, data.warnings) : html;
  save(new Blob([whole], { type: "text/html" }), `${title}.html`);
  return paragraph(
    "muted",
    "The report is saved as one file, which prints on A4. It has a forecast and a replacement age too, once you have asked those questions.",
  );
}

// The service is sent the rows and not the file, so it cannot know what was assumed in reading it.
function withWarnings(html, warnings) {
  if (!warnings.length) return html;
  const report = new DOMParser().parseFromString(html, "text/html");
  const heading = [...report.querySelectorAll("h2")].find(
    (each) => each.textContent === "Warnings",
  );
  if (heading.nextElementSibling.textContent === "None.") heading.nextElementSibling.remove();
  const items = warnings.map(({ message }) => element("li", {}, forReport(message)));
  heading.after(element("ul", { className: "warnings" }, items));
  return `<!doctype html>\n${report.documentElement.outerHTML}`;
}
