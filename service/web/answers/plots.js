// Plots, each of which can be enlarged and saved.

import { post } from "../api.js";
import { button, byId, element, paragraph, save } from "../dom.js";
import { notice } from "../notices.js";
import { fill, later } from "../places.js";

const MISSING_GLYPHS =
  "The PNG shows some characters of your labels as boxes, since the service has no font for them. The SVG shows them all.";

export const plotOf = (title, path, request) => ({
  title,
  fetchAs: (format) => post(`${path}?format=${format}`, request),
});

// Each plot is {title, fetchAs: format => reply}. `subject` starts the names of the saved files.
export const showPlots = (subject, plots) =>
  element(
    "div",
    { className: "columns plots" },
    plots.filter(Boolean).map((plot) => later(() => showPlot(subject, plot))),
  );

async function showPlot(subject, { title, fetchAs }) {
  const svg = await (await fetchAs("svg")).blob(),
    note = element("div");
  const image = () => {
    const src = URL.createObjectURL(svg);
    return element("img", { alt: title, src, onload: () => URL.revokeObjectURL(src) });
  };
  const enlarge = () => {
    byId("enlarged").replaceChildren(image());
    byId("plot-dialog").showModal();
  };
  const savePng = async () => {
    const reply = await fetchAs("png");
    save(await reply.blob(), `${subject} ${title}.png`);
    return (
      reply.headers.get("Fuzzlife-Warnings")?.includes("missing_glyphs") &&
      notice("warning", MISSING_GLYPHS)
    );
  };
  const action = (text, act) =>
    button(text, act, { className: "link", ariaLabel: `${text}: ${title}` });
  return element(
    "figure",
    {},
    Object.assign(image(), { onclick: enlarge }),
    paragraph(
      "actions",
      action("Enlarge", enlarge),
      action("Save SVG", () => save(svg, `${subject} ${title}.svg`)),
      action("Save PNG", () => fill(note, savePng)),
    ),
    note,
  );
}
