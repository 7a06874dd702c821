// Acts on a report as a reader would, aiming at screen positions, and leaves what it saw in place of the page.
const one = (selector) => document.querySelector(selector);
const texts = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
const headings = () => texts(".picked > h2").map((heading) => heading.split(":")[0]);

function fire(type, [clientX, clientY]) {
  document.elementFromPoint(clientX, clientY).dispatchEvent(new PointerEvent(type, { bubbles: true, clientX, clientY }));
}

function click(selector) {
  one(selector).scrollIntoView({ block: "center" });
  const box = one(selector).getBoundingClientRect();
  fire("click", [box.x + box.width / 2, box.y + box.height / 2]);
}

// Where the browser draws a point of the map.
function onScreen(x, y) {
  one(".frame").scrollIntoView({ block: "center" });
  const point = new DOMPoint(x, y).matrixTransform(one(".world").getScreenCTM());
  return [point.x, point.y];
}

function positionOf(name) {
  return JSON.parse(one(".data").content.textContent).places.find((place) => place.name === name).at;
}

function search(text) {
  one(".search").value = text;
  one(".search").dispatchEvent(new Event("input"));
}

function pickedRoute() {
  return {
    route: headings()[0],
    numbers: texts(".overlay .order"),
    stops: texts(".picked tbody .place").slice(1, -1),
    hasArrows: Boolean(one(".overlay .arrow")),
  };
}

function browseFront(seen) {
  seen.before = one(".headline").innerText;
  seen.scale = one(".scale").innerText;
  fire("pointermove", onScreen(...positionOf("<script>")));
  seen.tip = one("#tip").hidden ? null : one("#tip").innerText;
  click("[data-choose='0']");
  seen.after = one(".headline").innerText;
  for (const _ of [1, 2]) click("[data-zoom='2']");
  seen.zoomed = one(".scale").innerText;
}

function pickRoutes(seen) {
  seen.badges = texts(".overlay .tag");
  const line = one("[data-line='1']");
  const point = line.getPointAtLength(line.getTotalLength() / 8);
  fire("click", onScreen(point.x, point.y));
  seen.byLine = pickedRoute();
  click(".list [data-pick='2']");
  seen.byList = pickedRoute();
  click(".timeline [data-pick='1']");
  seen.byTimeline = pickedRoute();
  click(".picked .close");
  seen.afterClosing = one(".picked").innerText;
  click(".decision a");
  // The browser's own event comes only after this script has ended.
  dispatchEvent(new Event("hashchange"));
  seen.sheets = { showsSheet: one("#sheet-2 table").checkVisibility(), showsMap: one(".frame").checkVisibility() };
}

function searchNames(seen) {
  search("dong LUA");
  seen.found = texts(".found span");
  click(".found button");
  seen.headings = headings();
  search("<b>");
  one(".search").dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  seen.oddHeadings = headings();
  seen.names = texts(".overlay text");
  search("nowhere");
  seen.unknown = one(".found").innerText;
}

function switchTiles(seen) {
  const tiles = () => [...document.querySelectorAll(".tiles image")];
  seen.before = tiles().length;
  click(".tile-switch");
  const [x, y] = positionOf("Centre");
  for (const tile of tiles()) {
    const [level, column, row] = tile.getAttribute("href").match(/\d+/g).map(Number);
    const within = [(x - tile.x.baseVal.value) / tile.width.baseVal.value, (y - tile.y.baseVal.value) / tile.height.baseVal.value];
    if (within.every((share) => share >= 0 && share < 1)) seen.centre = [level, column + within[0], row + within[1]];
  }
  click(".tile-switch");
  seen.after = tiles().length;
}

function switchSeasons(seen) {
  const season = () => ({
    heading: one(".season b").innerText,
    routes: texts(".list button").length,
    sources: JSON.parse(one(".data").content.textContent).places.filter((place) => place.stratum === "source").map((place) => place.name),
    picked: headings()[0] ?? null,
    row: one(".harvests .chosen").innerText,
  });
  seen.verdict = one(".verdict").innerText;
  seen.placeBefore = positionOf("Pond");
  fire("click", onScreen(...positionOf("Pond")));
  seen.first = season();
  click(".switch [data-choose='1']");
  seen.bySwitch = season();
  seen.place = positionOf("Pond");
  fire("click", onScreen(...positionOf("Hill")));
  click(".harvests [data-choose='0']");
  seen.byTable = season();
  click(".switch [data-choose='1']");
  click(".season a");
  dispatchEvent(new Event("hashchange"));
  seen.sheets = [...document.querySelectorAll(".sheet h2")].filter((node) => node.checkVisibility()).map((node) => node.innerText);
}

function report(visit) {
  const seen = { errors: [] };
  addEventListener("error", (event) => seen.errors.push(event.message));
  try {
    visit(seen);
  } catch (error) {
    seen.errors.push(error.stack);
  }
  seen.overflows = document.documentElement.scrollWidth > innerWidth;
  document.body.textContent = `SEEN${JSON.stringify(seen).replaceAll("<", "\\u003c").replaceAll(">", "\\u003e")}SEEN`;
}
