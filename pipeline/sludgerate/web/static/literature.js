// The comparison with the literature. Its chart is slow to draw, so it is asked for only while in view.

import { address } from "./api.js";
import { byId, showList } from "./dom.js";

const image = byId("literature-chart");
let wanted = null;
let inView = false;

function update() {
  const current = image.getAttribute("src") === wanted;
  image.classList.toggle("stale", !(current && image.complete));
  if (wanted && inView && !current) image.src = wanted;
}

export function drawLiterature({ key, revision, result }) {
  wanted = result.has_literature_chart ? address(`experiments/${key}/literature.svg`, { revision }) : null;
  byId("literature").hidden = !result.literature.length;
  showList("literature-list", result.literature);
  image.parentElement.hidden = byId("literature").querySelector(".enlarge").hidden = !wanted;
  update();
}

image.addEventListener("load", update);
new IntersectionObserver((changes) => {
  inView = changes.at(-1).isIntersecting;
  update();
}).observe(byId("literature"));
