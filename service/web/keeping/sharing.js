// What can be taken away: a report, a link, and a stored dataset.

import { currentState } from "../address.js";
import { copyAndShow } from "../answers/exports.js";
import { dashboardAddress, datasetPath, send } from "../api.js";
import { readWith } from "../data/reading.js";
import { forgetStoredData, loadData, NO_SOURCE } from "../data/source.js";
import { byId, element, paragraph } from "../dom.js";
import { loadModel } from "../model/choice.js";
import { notice } from "../notices.js";
import { fill } from "../places.js";
import { chosenEstimate } from "../questions/requests.js";
import { downloadReport } from "./report.js";

export function offerKeeping() {
  const show = (act) => () => fill(byId("kept"), () => act(currentState()));
  byId("report-form").onsubmit = show(downloadReport);
  byId("keep-form").onsubmit = show((state) =>
    store(state, byId("keep-form").elements.name.value.trim()),
  );
  byId("share").onclick = show(share);
}

async function store(state, name) {
  const data = await loadData(state),
    path = datasetPath(name);
  const exists = await send("GET", path).then(
    () => true,
    (error) => error.code !== "not_found",
  );
  if (exists && !confirm(`Replace the stored dataset “${name}”?`)) return [];
  const body = data.table ? data.file : JSON.stringify(data.dataset);
  await send("PUT", `${path}?${new URLSearchParams(data.options)}`, { body });
  forgetStoredData();
  readWith({}, { ...NO_SOURCE, dataset: name });
  const stored = paragraph("", `Stored as “${name}”. The address of this page now opens it.`);
  const model = await loadModel(currentState()).catch(() => ({}));
  const address =
    model.fields && dashboardAddress("estimates", chosenEstimate(currentState(), model));
  fill(byId("kept"), () => [
    stored,
    address && [paragraph("", "A dashboard can fetch:"), element("pre", { tabIndex: 0 }, address)],
  ]);
  return [];
}

function share(state) {
  if (state.held)
    return notice(
      "warning",
      "This file is too large for a link to hold. Give it a “Dataset name” and store it first.",
    );
  return copyAndShow(
    location.href,
    state.content ? "The link holds the whole file, so whoever gets it can read all of that." : "",
  );
}
