"use strict";
const reports = JSON.parse(document.getElementById("reports").textContent);
const overview = document.getElementById("sweep");
const plan = document.getElementById("plan");
const choice = plan.querySelector("select");
let frame;

// The address names the open plan, so the browser's back button and bookmarks work.
function show() {
  const index = location.hash.match(/^#plan-(\d+)$/)?.[1];
  if (frame && index === frame.dataset.plan) return;
  const report = reports[index];
  overview.hidden = Boolean(report);
  plan.hidden = !report;
  // Each plan gets a new frame: loading another page into the old one would add to the history.
  frame?.remove();
  frame = null;
  if (!report) return;
  choice.value = index;
  frame = document.createElement("iframe");
  frame.dataset.plan = index;
  frame.title = "The plan's report";
  // Without a base of its own, a link within the report would load this page into the frame.
  frame.srcdoc = report.replace("<head>", '<head><base href="about:srcdoc">');
  plan.append(frame);
}

choice.addEventListener("change", () => location.replace(`#plan-${choice.value}`));
plan.querySelector("button").addEventListener("click", () => frame.contentWindow.print());
// A frame does not grow on paper by itself.
addEventListener("beforeprint", () => frame?.style.setProperty("height", `${frame.contentDocument.documentElement.scrollHeight}px`));
addEventListener("afterprint", () => frame?.style.removeProperty("height"));
addEventListener("hashchange", show);
show();
