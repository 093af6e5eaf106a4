// Where the data come from: an example, a stored dataset, or a file that the address holds.

import { withPrefix } from "../address.js";
import { datasetPath, json, send } from "../api.js";
import { remembering } from "../places.js";

// Mail and chat programs break longer links.
const MOST_CHARACTERS = 12_000;
const MOST_BYTES_PACKED = 3e6;
const held = new Map();
const remembered = remembering();
let storedCount = 0;

export const NO_SOURCE = { example: null, dataset: null, file: null, content: null, held: null };

export const hasData = (state) => Boolean(state.example || state.dataset || state.file);

export const readingOptions = (state) => withPrefix(state, "read.");

// All that the data depend on.
export const dataInputs = (state) => [
  Object.keys(NO_SOURCE).map((name) => state[name]),
  readingOptions(state),
  storedCount,
];

export function forgetStoredData() {
  storedCount += 1;
}

// The values that put a file in the address. One that is too large stays in this tab.
export async function sourceOf(file) {
  const content = file.size <= MOST_BYTES_PACKED ? await pack(file) : null;
  if (content && content.length <= MOST_CHARACTERS)
    return { ...NO_SOURCE, file: file.name, content };
  const id = `file-${crypto.getRandomValues(new Uint32Array(2)).join("")}`;
  held.set(id, file);
  try {
    if (content) sessionStorage.setItem(id, content);
  } catch {
    // The tab's storage is full, so the file lasts only until the page is reloaded.
  }
  return { ...NO_SOURCE, file: file.name, held: id };
}

// Null without data. `source` is what a request says of them, and is missing if they were refused.
export const loadData = (state) => remembered(dataInputs(state), () => read(state));

async function read(state) {
  if (!hasData(state)) return null;
  if (state.dataset) {
    const stored = await json(send("GET", datasetPath(state.dataset)));
    return { ...stored, options: {}, source: { dataset_name: state.dataset } };
  }
  const file = await fileOf(state),
    options = readingOptions(state);
  const found = await json(
    send("POST", `page/previews?${new URLSearchParams(options)}`, { body: file }),
  );
  const source = found.errors ? null : { dataset: found.dataset };
  return { warnings: [], ...found, name: state.example ?? state.file, file, options, source };
}

async function fileOf(state) {
  if (state.example)
    return (await send("GET", `web/examples/${encodeURIComponent(state.example)}`)).blob();
  if (held.has(state.held)) return held.get(state.held);
  const content = state.held?.startsWith("file-")
    ? sessionStorage.getItem(state.held)
    : state.content;
  if (!content) {
    throw new Error(
      `“${state.file}” was too large for the address to hold. Choose the file again, and store it to get a link that lasts.`,
    );
  }
  return unpack(content).catch(() => {
    throw new Error(
      "The data in this link are damaged, perhaps because it was cut short. Ask for the whole link.",
    );
  });
}

const through = (blob, stream) => new Response(blob.stream().pipeThrough(stream));

async function pack(file) {
  const bytes = new Uint8Array(await through(file, new CompressionStream("gzip")).arrayBuffer());
  const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function unpack(content) {
  const text = atob(content.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
  return await through(new Blob([bytes]), new DecompressionStream("gzip")).blob();
}
