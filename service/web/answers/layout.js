// What every answer has in common: a sentence first, then the warnings.

import { announce, button, byId, paragraph, reveal } from "../dom.js";
import { notice, showWarnings } from "../notices.js";

const MOST_SENTENCES = 6;

export function lead(sentences) {
  const shown = sentences.filter(Boolean);
  announce(shown[0] ?? "");
  return [
    shown.slice(0, MOST_SENTENCES).map((sentence) => paragraph("lead", sentence)),
    shown.length > MOST_SENTENCES && paragraph("muted", "The table has the rest."),
  ];
}

export const under = ({ condition }) => (condition === null ? "" : `${condition}: `);

export const ask = (text) => paragraph("prompt", text);

// The warnings about the data are already shown beside them.
export const warningsOf = (data, ...answers) =>
  showWarnings(
    answers
      .flatMap((answer) => answer.warnings)
      .filter(({ message }) => !data?.warnings.some((each) => each.message === message)),
  );

const shapeControl = () => document.querySelector("[name=shape]");

export function askForParameters() {
  const showControls = () => {
    reveal(byId("known").querySelector("input"));
    if (byId("known").querySelector("[name^='known.weibull']")) reveal(shapeControl());
  };
  return notice(
    "prompt",
    "This needs a model: one that is fitted to failures, or one whose parameters are all known.",
    { buttons: [button("Give the parameters", showControls)] },
  );
}

export const askForModel = ({ sample }) =>
  notice(
    "prompt",
    sample.failures
      ? "No model can be recommended for these data. Choose one, or give a “Known Weibull shape”."
      : "Nothing failed, but the running times still give a lower bound on life. For that, give a “Known Weibull shape” from like units, or 1 if the units do not age.",
    { buttons: [button("Give a known shape", () => reveal(shapeControl()))] },
  );
