// The list of questions, and the answer to the one that is open.

import { go, withPrefix } from "../address.js";
import { ask } from "../answers/layout.js";
import { dataInputs, loadData } from "../data/source.js";
import { button, byId } from "../dom.js";
import { showSimulation, simulationInputs } from "../jobs/simulation.js";
import { formForControls, formInputs, loadModel } from "../model/choice.js";
import { showCovariates } from "../model/covariates.js";
import { priorForms, priorTargets, showPriors } from "../model/priors.js";
import { fill } from "../places.js";
import { answerForecast } from "./forecast.js";
import { answerGroups } from "./groups.js";
import { answerLife } from "./life.js";
import { answerPlan } from "./plan.js";
import { answerReplacement } from "./replacement.js";
import { answerVagueness } from "./vagueness.js";

const QUESTIONS = {
  life: { title: "How long do they last?", answer: answerLife, needsData: true },
  groups: { title: "Do groups or stresses matter?", answer: answerGroups, needsData: true },
  forecast: { title: "How many will fail?", answer: answerForecast },
  replacement: { title: "When to replace?", answer: answerReplacement },
  vagueness: { title: "Does the vagueness matter?", answer: answerVagueness, needsData: true },
  plan: { title: "Plan a test", answer: answerPlan },
};
// No answer depends on the controls of a job or on the report's title.
const ASIDE = /^(job|job_for|title|size|resampling|burn_in|chains|seed|sim\..*)$/;
let shownQuestion;

export const questionOf = (state) =>
  Object.hasOwn(QUESTIONS, state.question) ? state.question : "life";

export function offerQuestions() {
  const buttons = Object.entries(QUESTIONS).map(([question, { title }]) =>
    button(title, () => go({ question }), { value: question }),
  );
  byId("question-list").append(...buttons);
}

export function showQuestion(state) {
  const question = questionOf(state);
  for (const each of byId("question-list").children)
    each.ariaCurrent = String(each.value === question);
  for (const each of document.querySelectorAll("[data-for]"))
    each.hidden = !each.dataset.for.split(" ").includes(question);
  if (question !== shownQuestion) {
    byId("answer").replaceChildren();
    byId("job-start").replaceChildren();
  }
  shownQuestion = question;
  const asked = Object.entries(state).filter(([name]) => !ASIDE.test(name));
  fill(byId("answer"), () => answerTo(question, state), [dataInputs(state), asked.sort()]);
  showControls(state);
}

// These controls depend on the data, on the model, or on each other.
function showControls(state) {
  const covariates = async () => {
    const data = await loadData(state);
    return data?.source && showCovariates(state, data);
  };
  const priors = async () => {
    const { form, data } = await formForControls(state);
    return showPriors(state, priorTargets("prior.", form, data), "add-prior");
  };
  fill(byId("covariates"), covariates, [dataInputs(state), withPrefix(state, "by.")]);
  fill(byId("priors"), priors, [formInputs(state), priorForms(state)]);
  fill(byId("simulated"), () => showSimulation(state), simulationInputs(state));
}

async function answerTo(question, state) {
  const { answer, needsData } = QUESTIONS[question];
  if (question === "plan") return answer(state);
  const model = await loadModel(state);
  if (model.data?.errors) return [];
  return needsData && !model.data
    ? ask("This question needs data. Give some above.")
    : answer(state, model);
}
