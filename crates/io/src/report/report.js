"use strict";
const main = document.getElementById("plan");
const tip = document.getElementById("tip");
let map, whole, view, drag;

// The browser's own tooltip is slow to appear, and would show on top of ours.
function takeTitles(root) {
  for (const title of root.querySelectorAll("svg title")) {
    title.parentNode.setAttribute("data-tip", title.textContent);
    title.parentNode.setAttribute("aria-label", title.textContent);
    title.remove();
  }
}

function draw() {
  map.setAttribute("viewBox", view.join(" "));
  const pixels = map.getScreenCTM().a;
  map.setAttribute("font-size", 13 / pixels);
  const perPixel = map.dataset.scale / pixels;
  const power = 10 ** Math.floor(Math.log10(140 * perPixel));
  const length = [5, 2, 1].map((digit) => digit * power).find((step) => step <= 140 * perPixel) || power;
  const bar = main.querySelector(".scale");
  bar.style.width = `${length / perPixel}px`;
  bar.textContent = Number(length.toPrecision(1)) + map.dataset.unit;
}

function zoom(factor, [x, y]) {
  const shrink = Math.min(Math.max(view[2] / factor, whole[2] / 200), whole[2]) / view[2];
  view = [x - (x - view[0]) * shrink, y - (y - view[1]) * shrink, view[2] * shrink, view[3] * shrink];
  draw();
}

function pointOf(event) {
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
  return [point.x, point.y];
}

// Every plan of a front has the same places, so the view stays where it was.
function show(plan) {
  if (plan !== main.dataset.plan) {
    main.replaceChildren(document.getElementById(`plan-${plan}`).content.cloneNode(true));
    main.dataset.plan = plan;
  }
  takeTitles(document.body);
  for (const point of document.querySelectorAll("[data-choose]")) point.classList.toggle("chosen", point.dataset.choose === plan);
  map = main.querySelector(".world");
  whole ??= map.getAttribute("viewBox").split(" ").map(Number);
  view ??= whole;
  draw();
}

function showTip(event) {
  const owner = event.target.closest?.("[data-tip]");
  tip.hidden = !owner;
  if (!owner) return;
  tip.textContent = owner.dataset.tip;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
}

function choose(event) {
  const point = event.target.closest("[data-choose]");
  if (point) show(point.dataset.choose);
}

addEventListener("pointerdown", (event) => {
  if (map.contains(event.target)) drag = pointOf(event);
  showTip(event);
});
addEventListener("pointermove", (event) => {
  if (!drag || !event.buttons) return showTip(event);
  const [x, y] = pointOf(event);
  view = [view[0] + drag[0] - x, view[1] + drag[1] - y, view[2], view[3]];
  tip.hidden = true;
  draw();
});
addEventListener("pointerup", () => (drag = null));
addEventListener("keydown", (event) => event.key === "Enter" && choose(event));
addEventListener("click", (event) => {
  choose(event);
  const factor = event.target.dataset.zoom;
  if (factor === "0") view = whole;
  if (factor) zoom(Number(factor) || 1, [view[0] + view[2] / 2, view[1] + view[3] / 2]);
});
main.addEventListener("wheel", (event) => {
  // Fully zoomed out, the wheel scrolls the page past the map.
  if (!map.contains(event.target) || (event.deltaY > 0 && view[2] >= whole[2])) return;
  event.preventDefault();
  zoom(event.deltaY < 0 ? 1.25 : 0.8, pointOf(event));
}, { passive: false });
addEventListener("resize", draw);
show(main.dataset.plan);
