// Joins the parts: which plan is shown, the report or the sheets, the tip, and printing.
const main = document.getElementById("plan");
const tip = document.getElementById("tip");
const camera = new Camera(main.querySelector(".world").getAttribute("viewBox").split(" ").slice(2).map(Number));
// Each plan that has been shown, with its nodes and its explorer.
const shown = new Map();
let explorer;

function showTip(text, event) {
  tip.hidden = false;
  tip.textContent = text;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
}

function hideTip() {
  tip.hidden = true;
}

function showPlan(plan) {
  if (plan !== main.dataset.plan) {
    main.replaceChildren(...(shown.get(plan)?.nodes ?? document.getElementById(`plan-${plan}`).content.children));
    main.dataset.plan = plan;
  }
  if (!shown.has(plan)) {
    shown.set(plan, { nodes: [...main.children], explorer: new Explorer(main.querySelector(".explorer"), camera) });
  }
  // A picked place stays picked.
  const place = explorer?.focus?.place;
  explorer = shown.get(plan).explorer;
  explorer.pick(place && explorer.atlas.counterpart(place));
  for (const choice of document.querySelectorAll("[data-choose]")) {
    choice.classList.toggle("chosen", choice.dataset.choose === plan);
    choice.setAttribute("aria-pressed", choice.dataset.choose === plan);
  }
}

// The sheets wait as markup that the report's writer has escaped.
function unfold(part) {
  for (const folded of part.querySelectorAll("noscript")) {
    folded.outerHTML = folded.children.length ? folded.innerHTML : folded.textContent;
  }
}

function followAddress() {
  const sheet = location.hash.startsWith("#sheet") && document.getElementById(location.hash.slice(1));
  document.body.classList.toggle("drivers", Boolean(sheet));
  if (!sheet) return;
  unfold(main);
  sheet.scrollIntoView();
}

function act(target) {
  const { choose, pick, zoom } = target.closest("[data-choose], [data-pick], [data-zoom]")?.dataset ?? {};
  if (choose) showPlan(choose);
  if (pick) explorer.goTo(pick);
  if (zoom === "0") camera.showAll();
  else if (zoom) camera.zoomBy(Number(zoom));
  if (zoom) explorer.redraw();
  if (target.closest(".close")) showWholePlan();
  // The key figures above a comparison are the plan's, and so must their sheets be.
  if (target.closest("body > .decision a")) showPlan("0");
  if (target.closest(".print")) print();
}

function showWholePlan() {
  camera.showAll();
  explorer.pick(null);
}

// The browser's own tooltip is slow to appear, and would show on top of ours.
for (const title of document.querySelectorAll(".chart title")) {
  title.parentNode.setAttribute("aria-label", title.textContent);
  title.remove();
}
addEventListener("pointermove", (event) => {
  if (event.target.closest?.(".frame")) return;
  const owner = event.target.closest?.(".chart [data-choose], .day button");
  if (owner) showTip(owner.getAttribute("aria-label"), event);
  else hideTip();
});
addEventListener("scroll", hideTip);
addEventListener("click", (event) => {
  act(event.target);
  // In a frame of another page, such a link would lead to that page.
  const link = event.target.closest('a[href^="#"]');
  if (!link) return;
  event.preventDefault();
  location.hash = link.getAttribute("href");
});
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("circle")) act(event.target);
  if (event.key === "Escape") showWholePlan();
});
addEventListener("hashchange", followAddress);
// No script runs once the page is laid out for paper, so the size is the one in the style sheet.
addEventListener("beforeprint", () => {
  explorer.redraw([658, 518]);
  document.querySelector(".solver").open = true;
});
addEventListener("afterprint", () => explorer.redraw());
showPlan(main.dataset.plan);
followAddress();
