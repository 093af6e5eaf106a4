// Calls to the public API. Paths are relative, so that the page also works under a proxy's prefix.

const KEY_ITEM = "fuzzlife-api-key";
let pendingKey = null;

export class Problem extends Error {
  constructor({ code, detail, errors = [] }) {
    super(detail);
    Object.assign(this, { code, errors });
  }
}

export async function send(method, path, { body, accept } = {}) {
  for (;;) {
    const key = sessionStorage.getItem(KEY_ITEM);
    const headers = { ...(key && { "X-API-Key": key }), ...(accept && { Accept: accept }) };
    // Without credentials, the browser does not put up its own password box on a 401.
    const reply = await fetch(path, { method, body, headers, credentials: "omit" }).catch(() => {
      throw new Problem({ code: "unavailable", detail: "The service does not answer." });
    });
    if (reply.ok) return reply;
    if (reply.status !== 401 || !(await askForKey(Boolean(key)))) throw await problemOf(reply);
  }
}

export const post = (path, request, accept) =>
  send("POST", path, { body: JSON.stringify(request), accept });

export const json = async (reply) => (await reply).json();

export const datasetPath = (name) => `v1/datasets/${encodeURIComponent(name)}`;

export const absolute = (path) => new URL(path, document.baseURI).href;

export const hasKey = () => Boolean(sessionStorage.getItem(KEY_ITEM));

// The GET form of a request. Null if it sends its data along, which only a POST can.
export function dashboardAddress(route, { dataset, dataset_name, parameters, ...fields }) {
  if (dataset || parameters) return null;
  const isList = (value) => Array.isArray(value) && typeof value[0] !== "object";
  const written = (value) =>
    typeof value === "object" && !isList(value) ? JSON.stringify(value) : String(value);
  const pairs = Object.entries({ ...fields, format: "csv" })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, written(value)]);
  const root = dataset_name ? datasetPath(dataset_name) : "v1";
  return absolute(`${root}/${route}?${new URLSearchParams(pairs)}`);
}

export function curlCall(path, request) {
  const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  const key = hasKey() ? ' -H "X-API-Key: $FUZZLIFE_API_KEY"' : "";
  const address = quote(absolute(path));
  // On standard input, since a large dataset is too long for an argument.
  return (
    `curl ${address}${key} -H 'Content-Type: application/json' --data-binary @- <<'END'\n` +
    `${JSON.stringify(request)}\nEND\n`
  );
}

async function problemOf(reply) {
  const fallback = { code: "unavailable", detail: `The service answered ${reply.status}.` };
  return new Problem(await reply.json().catch(() => fallback));
}

// Calls that are refused at the same time share one dialog.
function askForKey(wasWrong) {
  const dialog = document.getElementById("key-dialog");
  pendingKey ??= new Promise((resolve) => {
    document.getElementById("key-note").textContent = wasWrong
      ? "That key was not accepted."
      : "It is kept only until this tab is closed.";
    dialog.returnValue = "";
    dialog.onclose = () => {
      const isGiven = dialog.returnValue === "given";
      if (isGiven) sessionStorage.setItem(KEY_ITEM, document.getElementById("key").value.trim());
      pendingKey = null;
      resolve(isGiven);
    };
    dialog.showModal();
  });
  return pendingKey;
}
