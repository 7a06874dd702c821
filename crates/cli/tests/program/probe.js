// Acts on a report as a reader would, aiming at screen positions, and leaves what it saw in place of the page.
function pointAt(element, type) {
  element.scrollIntoView({ block: "center" });
  const box = element.getBoundingClientRect();
  const [clientX, clientY] = [box.x + box.width / 2, box.y + box.height / 2];
  document.elementFromPoint(clientX, clientY).dispatchEvent(new PointerEvent(type, { bubbles: true, clientX, clientY }));
}
const text = (selector) => document.querySelector(selector).innerText;
const seen = { before: text(".headline"), scale: text(".scale") };
pointAt([...document.querySelectorAll(".world [data-tip]")].find((mark) => mark.dataset.tip.startsWith("<script>")), "pointermove");
seen.tip = document.getElementById("tip").hidden ? null : text("#tip");
pointAt(document.querySelector("[data-choose='0']"), "click");
seen.after = text(".headline");
for (const _ of [1, 2]) pointAt(document.querySelector("[data-zoom='2']"), "click");
seen.zoomed = text(".scale");
seen.overflows = document.documentElement.scrollWidth > innerWidth;
document.body.textContent = `SEEN${JSON.stringify(seen).replaceAll("<", "\\u003c").replaceAll(">", "\\u003e")}SEEN`;
