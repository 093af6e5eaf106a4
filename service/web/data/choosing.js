// The first screen's ways to give data.

import { startAfresh } from "../address.js";
import { byId } from "../dom.js";
import { fill } from "../places.js";
import { showFirstPage } from "./grid.js";
import { sourceOf } from "./source.js";

export function openData(source) {
  // Other data start with an editor of their own, open or closed as suits them.
  fill(byId("reading"), () => []);
  byId("reading").replaceChildren();
  showFirstPage();
  startAfresh(source);
}

const openFile = async (file) => openData(await sourceOf(file));

export function offerData() {
  byId("file").onchange = ({ target }) => {
    if (target.files.length) openFile(target.files[0]);
    target.value = ""; // So that choosing the same file again, once mended, counts as a change.
  };
  document.ondragover = (event) => {
    event.preventDefault();
    byId("drop").classList.add("over");
  };
  document.ondragleave = () => byId("drop").classList.remove("over");
  document.ondrop = (event) => {
    byId("drop").classList.remove("over");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    openFile(event.dataTransfer.files[0]);
  };
  byId("examples").onclick = ({ target }) => {
    if (target.value) openData(Object.fromEntries(new URLSearchParams(target.value)));
  };
  byId("paste-form").onsubmit = () => openFile(new File([byId("pasted").value], "Pasted cells"));
  byId("type-rows").onclick = () => openFile(new File(["Time\tStatus\n"], "Typed rows"));
}
