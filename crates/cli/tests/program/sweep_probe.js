// Chooses the first point of a sweep by its place on the screen, and leaves what it saw in place of the page.
function clickOn(element) {
  element.scrollIntoView({ block: "center" });
  const box = element.getBoundingClientRect();
  document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2).click();
  // The browser's own event might come only after the page has been dumped.
  dispatchEvent(new HashChangeEvent("hashchange"));
}
const seen = {
  title: document.querySelector("h1").innerText,
  points: document.querySelectorAll(".point").length,
  overflows: document.documentElement.scrollWidth > innerWidth,
};
clickOn(document.querySelector(".point"));
addEventListener("load", () => {
  const opened = document.querySelector("iframe");
  seen.report = opened.contentDocument.body.innerText;
  seen.fills = opened.offsetHeight > 0.8 * innerHeight;
  seen.chosen = document.querySelector("select").selectedOptions[0].text;
  clickOn(document.querySelector("nav a"));
  seen.isBack = document.querySelector("table").checkVisibility() && !document.querySelector("iframe");
  document.body.textContent = `SEEN${JSON.stringify(seen).replaceAll("<", "\\u003c").replaceAll(">", "\\u003e")}SEEN`;
});
