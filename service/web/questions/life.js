// How long do they last?

import { estimatesTable, rowsOf } from "../answers/estimates.js";
import { aboutAnswer, csvButton, showExports } from "../answers/exports.js";
import { askForModel, lead, under, warningsOf } from "../answers/layout.js";
import { plotOf, showPlots } from "../answers/plots.js";
import { json, post } from "../api.js";
import { element, paragraph } from "../dom.js";
import { duration, percent } from "../format.js";
import { chosenTargets, priorTargets } from "../model/priors.js";
import { notice } from "../notices.js";
import { later } from "../places.js";
import { chosenEstimate, plotRequest } from "./requests.js";

const SURVIVORS = {
  1: "99 in 100",
  5: "19 in 20",
  10: "nine in ten",
  20: "four in five",
  25: "three in four",
  50: "half",
};

export async function answerLife(state, model) {
  const { data, fields } = model;
  if (!fields) return askForModel(data);
  const request = chosenEstimate(state, model);
  const answer = await json(post("v1/estimates", request));
  const plot = (title, kind) => plotOf(title, "v1/plots", plotRequest(request, kind));
  const more = element("details", {}, element("summary", {}, "Hazard and density"));
  const showMore = () =>
    more.append(
      showPlots(data.name, [plot("Hazard", "hazard"), plot("Density", "density")]),
      later(() => curvesButton(data, request)),
    );
  more.addEventListener("toggle", showMore, { once: true });
  return [
    lead(lifeSentences(answer, request)),
    remarks(state, model, request, answer),
    warningsOf(data, answer),
    estimatesTable(answer, request),
    data.sample.failures > 0 && [
      showPlots(data.name, [
        plot("Probability plot", "probability"),
        plot("Reliability", "reliability"),
      ]),
      more,
    ],
    showExports({ data, route: "estimates", request, answer }),
  ];
}

async function curvesButton(data, estimate) {
  const request = { ...plotRequest(estimate), b_lives: undefined };
  const curves = await json(post("v1/curves", request));
  const about = aboutAnswer(data, request, curves);
  return csvButton("Download the curves as CSV", `${data.name} curves`, curves.estimates, about);
}

// Each sentence quotes the table's own bound, so that the page, its plots and the report agree.
export function lifeSentences(answer, { level, sides, age, priors }) {
  const time = (value) => duration(value, answer.unit);
  const sure = `With ${percent(level)} ${priors ? "probability" : "confidence"}, `;
  const [end, side] = sides === "upper" ? ["upper", "at most"] : ["lower", "at least"];
  const sentence = (row, claim, shown) => {
    if (row[end]) {
      const estimate = row.value === null ? "" : ` The best estimate is ${shown(row.value)}.`;
      return `${under(row)}${sure}${claim(shown(row[end]), side)}.${estimate}`;
    }
    const about = row.value !== null && claim(shown(row.value), "about");
    return (
      about &&
      `${under(row)}By the best estimate, ${about}. There is no ${end} bound to go with it.`
    );
  };
  const lives = rowsOf(answer, "b_life").map((row) => {
    const survivors = SURVIVORS[row.at] ?? `${Number((100 - row.at).toPrecision(14))}\u00a0%`;
    const claim = (life, how) =>
      `${how === "at most" ? "at most " : ""}${survivors} last beyond ${life}${age ? " from new" : ""}`;
    return sentence(row, claim, time);
  });
  const which = age ? `of the units that have reached ${time(age)}` : "of the units";
  const shares = rowsOf(answer, "reliability").map((row) =>
    sentence(row, (share, how) => `${how} ${share} ${which} survive to ${time(row.at)}`, percent),
  );
  if (lives.length || shares.length) return [...lives, ...shares];
  return rowsOf(answer, "mean_life").map((row) =>
    sentence(row, (life, how) => `the mean life is ${how} ${life}`, time),
  );
}

function remarks(state, { data, form }, request, answer) {
  const hasIntervals = answer.estimates.some((row) => row.interval);
  return [
    paragraph(
      "muted",
      request.sides === "two" &&
        hasIntervals &&
        "The bound is the lower end of a two-sided interval, which errs on the safe side. For a one-sided bound, set “Bounds” to “Lower only”. ",
      !data.sample.failures && "With no failures, there are lower bounds only. ",
      !request.intervals && "The plots show the maximum-likelihood fit, without a band. ",
      data.sample.failures > 0 &&
        request.intervals?.[0] === "chi_square" &&
        "The plots have no chi-square band.",
    ),
    !request.priors &&
      chosenTargets(state, priorTargets("prior.", form, data)).length > 0 &&
      notice(
        "warning",
        "This answer does not use your priors. “Start MCMC” does, and with a known shape so does exact Bayes under “Method”.",
      ),
  ];
}
