// Fills the parts of the page whose content has to be fetched.

import { element, replaceContent } from "./dom.js";
import { showProblem } from "./notices.js";

const latest = new WeakMap();

// Shows what `build` resolves to, or its error, unless a later call has taken the place over.
// With `inputs`, a place that already shows the outcome of the same inputs is left alone.
export async function fill(place, build, inputs) {
  const turn = { inputs: inputs && JSON.stringify(inputs) };
  if (inputs && latest.get(place)?.inputs === turn.inputs) return;
  const isCurrent = () => latest.get(place) === turn;
  latest.set(place, turn);
  place.ariaBusy = "true";
  let content;
  try {
    content = await build(isCurrent);
  } catch (error) {
    turn.inputs = null;
    content = showProblem(error);
  }
  if (!isCurrent()) return;
  replaceContent(place, content);
  place.ariaBusy = "false";
}

// A place that fills itself, so that what is slow does not hold up what is around it.
export function later(build) {
  const place = element("div");
  fill(place, build);
  return place;
}

// Keeps the promise for the latest inputs. A failure is forgotten, so that it can be tried again.
export function remembering() {
  let kept = {};
  return (inputs, compute) => {
    const key = JSON.stringify(inputs);
    if (kept.key !== key) {
      const entry = { key, promise: compute() };
      entry.promise.catch(() => {
        entry.key = null;
      });
      kept = entry;
    }
    return kept.promise;
  };
}
