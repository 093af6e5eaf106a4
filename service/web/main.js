// The page's flow: data, a model, a question and its answer. All of it follows from the address.

import { followAddress, go, showInControls } from "./address.js";
import { offerData } from "./data/choosing.js";
import { showReading } from "./data/reading.js";
import { dataInputs, hasData, loadData } from "./data/source.js";
import { byId, reveal } from "./dom.js";
import { showJob } from "./jobs/following.js";
import { offerJobs } from "./jobs/starting.js";
import { offerKeeping } from "./keeping/sharing.js";
import { offerStored } from "./keeping/stored.js";
import { offerModels, showModels } from "./model/ranking.js";
import { fill } from "./places.js";
import { offerQuestions, questionOf, showQuestion } from "./questions/questions.js";

let latest;

async function render(state) {
  latest = state;
  showInControls(state);
  fill(
    byId("reading"),
    async () => hasData(state) && showReading(await loadData(state)),
    dataInputs(state),
  );
  // An address that was shown for another analysis must not be taken for this one's.
  fill(byId("kept"), () => []);
  showModels(state);
  showQuestion(state);
  showJob(state);
  const data = hasData(state) && (await loadData(state).catch(() => null));
  if (state === latest) showSections(state, data?.source ? data : null);
}

function showSections(state, data) {
  const question = questionOf(state),
    isWithoutData = !hasData(state) && Boolean(state.question);
  const isDecision = ["forecast", "replacement"].includes(question);
  byId("questions").hidden = !data && !isWithoutData;
  byId("models").hidden = !data && !(isWithoutData && isDecision);
  byId("keep").hidden = !data;
  byId("no-data").hidden = hasData(state);
  byId("comparison").hidden = !data?.sample.failures;
  byId("by-cause-option").hidden = !(data?.causes.length > 1);
  document.title = data ? `${data.name} · fuzzlife` : "fuzzlife";
}

for (const offer of [offerData, offerStored, offerModels, offerQuestions, offerJobs, offerKeeping])
  offer();
byId("no-data").onclick = () => {
  go({ question: "plan" });
  reveal(document.querySelector("[name=mission_time]"));
};
followAddress(render);
