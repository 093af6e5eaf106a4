// The analysis lives in the address, after the #, which a browser never sends to the service.
// The `state` that other modules read is those values, with each control's default for the rest.

const boundControls = () => document.querySelectorAll("[data-bound] [name]");
const valueIn = (control) =>
  control.type === "checkbox" ? (control.checked ? "yes" : "") : control.value;

const DEFAULTS = Object.fromEntries([...boundControls()].map((each) => [each.name, valueIn(each)]));
const shown = new WeakMap();
let render;

const written = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

export const currentState = () => ({ ...DEFAULTS, ...written() });

// The entries whose names have this prefix, without it.
export const withPrefix = (state, prefix) =>
  Object.fromEntries(
    Object.entries(state)
      .filter(([name]) => name.startsWith(prefix))
      .map(([name, value]) => [name.slice(prefix.length), value]),
  );

// Changes some values, as a step that Back undoes. Null removes a value.
export const go = (changes) => goTo({ ...written(), ...changes });

// Ages and costs that suited other data would mislead here, so only the job is carried over.
export function startAfresh(values) {
  const { job, job_for } = written();
  goTo({ job, job_for, ...values });
}

function goTo(values) {
  const kept = Object.entries(values).filter(
    ([name, value]) => (value ?? null) !== null && value !== (DEFAULTS[name] ?? ""),
  );
  const hash = `#${new URLSearchParams(kept)}`;
  if (hash !== (location.hash || "#")) history.pushState(null, "", hash);
  render();
}

// A control whose value has not changed is left alone, since someone may be typing in it.
export function showInControls(state) {
  for (const control of boundControls()) {
    const value = state[control.name] ?? "";
    if (shown.get(control) === value) continue;
    shown.set(control, value);
    if (control.type === "checkbox") control.checked = Boolean(value);
    else control.value = value;
  }
}

export function followAddress(onChange) {
  render = () => onChange(currentState());
  globalThis.addEventListener("popstate", render);
  document.addEventListener("change", ({ target }) => {
    if (target.matches("[data-bound] [name]")) go({ [target.name]: valueIn(target) });
  });
  document.addEventListener(
    "submit",
    (event) => {
      if (event.target.method === "dialog") return;
      event.preventDefault();
      if (!event.target.matches("[data-bound]")) return;
      const controls = [...event.target.querySelectorAll("[name]")];
      go(Object.fromEntries(controls.map((each) => [each.name, valueIn(each)])));
    },
    { capture: true },
  );
  render();
}
