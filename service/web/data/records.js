// A dataset's rows, whichever of their forms they are written in.

const asRecord = (row) => (row?.time === undefined ? { time: row } : row);

// The failures, and then the suspensions.
export const recordsOf = ({ failures = [], suspensions = [] }) => [
  ...failures.map((row) => ({ ...asRecord(row), hasFailed: true })),
  ...suspensions.map((row) => ({ ...asRecord(row), hasFailed: false })),
];

// Maps each covariate's name to the set of its values.
export function covariatesOf(dataset) {
  const found = new Map();
  for (const { covariates } of recordsOf(dataset)) {
    for (const [name, value] of Object.entries(covariates ?? {})) {
      found.set(name, (found.get(name) ?? new Set()).add(value));
    }
  }
  return found;
}
