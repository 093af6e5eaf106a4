// The datasets and jobs that the service holds, to open again.

import { go } from "../address.js";
import { datasetPath, json, send } from "../api.js";
import { openData } from "../data/choosing.js";
import { forgetStoredData } from "../data/source.js";
import { button, byId, element, paragraph, reveal, table } from "../dom.js";
import { JOB_NAMES } from "../jobs/following.js";
import { descriptionOf } from "../jobs/history.js";
import { fill, later } from "../places.js";

const moment = (text) =>
  new Date(text).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

function opener(text, open) {
  return button(
    text,
    () => {
      byId("stored").open = false;
      open();
    },
    { className: "link" },
  );
}

function openJob({ id }) {
  go({ job: id, job_for: descriptionOf(id) });
  reveal(byId("jobs"));
}

function deleteButton({ name }) {
  const remove = async () => {
    if (confirm(`Delete the stored dataset “${name}”? Links and dashboards that use it will stop.`))
      await send("DELETE", datasetPath(name));
    forgetStoredData();
    return lists();
  };
  return button("Delete", () => fill(byId("stored-lists"), remove), {
    className: "link",
    ariaLabel: `Delete ${name}`,
  });
}

const COLUMNS = {
  datasets: [
    { title: "Dataset", cell: ({ name }) => opener(name, () => openData({ dataset: name })) },
    {
      title: "Units",
      cell: ({ sample }) => `${sample.failures} failed, ${sample.suspensions} running`,
    },
    { title: "Stored", cell: (each) => moment(each.updated_at) },
    { title: element("span", { className: "unseen" }, "Delete"), cell: deleteButton },
  ],
  jobs: [
    {
      title: "Job",
      cell: (job) => opener(`${JOB_NAMES[job.kind]} ${job.id.slice(0, 8)}`, () => openJob(job)),
    },
    { title: "Status", cell: (job) => job.status },
    { title: "Started", cell: (job) => moment(job.created_at) },
  ],
};

function listOf(kind) {
  const rows = [];
  async function withNextPage(cursor = "") {
    const page = await json(
      send("GET", `v1/${kind}?${new URLSearchParams({ limit: 20, cursor })}`),
    );
    rows.push(...page[kind]);
    const more = () => fill(place, () => withNextPage(page.next_cursor));
    if (!rows.length) return paragraph("muted", `No ${kind} are stored.`);
    return [
      table(COLUMNS[kind], rows),
      page.next_cursor && button(`More ${kind}`, more, { id: `more-${kind}` }),
    ];
  }
  const place = later(() => withNextPage());
  return place;
}

const lists = () => element("div", { className: "columns" }, listOf("datasets"), listOf("jobs"));

export function offerStored() {
  byId("stored").ontoggle = ({ target }) => target.open && fill(byId("stored-lists"), lists);
}
