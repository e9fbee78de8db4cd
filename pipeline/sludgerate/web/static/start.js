// Adding logs: chosen, dropped anywhere on the page, or from the examples.

import { post } from "./api.js";
import { byId, onClick, words } from "./dom.js";
import { add } from "./store.js";

async function upload(files, merge) {
  const size = files.reduce((sum, file) => sum + file.size, 0);
  if (size > Number(document.body.dataset.maxBytes)) throw new Error(words.too_large);
  const form = new FormData();
  for (const file of files) {
    // A folder or a locked file would otherwise look like a server that does not answer.
    await file.slice(0, 1).arrayBuffer().catch(() => {
      throw new Error(words.unreadable);
    });
    form.append("files", file);
  }
  if (merge) form.append("merge", "yes");
  return post("files", form);
}

function addFiles(list) {
  const files = [...list];
  const merge = byId("merge").checked && !byId("start").hidden;
  if (files.length) add(() => upload(files, merge));
}

onClick("choose", () => byId("files").click());
byId("files").addEventListener("change", ({ target }) => {
  addFiles(target.files);
  target.value = ""; // so that the same file can be chosen again
});

for (const button of document.querySelectorAll("[data-example]")) {
  button.addEventListener("click", () => add(() => post(`examples/${button.dataset.example}`)));
}

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") addFiles(event.dataTransfer.files);
  });
}
