// What each job was asked. The service forgets that when a job ends, so this browser keeps it.

const ITEM = "fuzzlife-jobs";
const MOST_KEPT = 50;

// A request may hold a whole dataset, so it lasts only until the page is reloaded.
export const submitted = new Map();

const descriptions = () => JSON.parse(localStorage.getItem(ITEM) ?? "[]");

export function rememberJob(id, request, description) {
  submitted.set(id, request);
  const newest = [[id, description], ...descriptions()].slice(0, MOST_KEPT);
  try {
    localStorage.setItem(ITEM, JSON.stringify(newest));
  } catch {
    // The browser's storage is full, so only the address describes this job.
  }
}

export const descriptionOf = (id) => new Map(descriptions()).get(id) ?? null;
