// These two set text through `textContent`, so that a name is never taken for markup.
function draw(parent, tag, attributes, text) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

function make(parent, tag, className, text) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

// Which parts of the screen are taken, in small squares.
class Room {
  static CELL = 3;

  constructor(size) {
    [this.columns, this.rows] = size.map((length) => Math.floor(length / Room.CELL));
    this.cells = new Uint8Array(this.columns * this.rows);
  }

  static around([x, y], width, height = width) {
    return [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
  }

  take(box) {
    const [left, top, right, bottom] = box.map((value) => Math.max(Math.floor(value / Room.CELL), 0));
    for (let row = top; row <= Math.min(bottom, this.rows - 1); row++) {
      this.cells.fill(1, row * this.columns + left, row * this.columns + Math.min(right + 1, this.columns));
    }
  }

  // Takes the box if it is free and wholly in view.
  claim(box) {
    const [left, top, right, bottom] = box.map((value) => Math.floor(value / Room.CELL));
    if (left < 0 || top < 0 || right >= this.columns || bottom >= this.rows) return false;
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        if (this.cells[row * this.columns + column]) return false;
      }
    }
    this.take(box);
    return true;
  }
}

// Numbers, arrows and names, laid out for one view as room allows. What matters most is placed first.
class Overlay {
  static ruler = document.createElement("canvas").getContext("2d");
  // Square pixels for each name and each route's number, so that they never hide the map.
  static AREA_EACH = 7000;

  constructor(svg, atlas, camera, dotZoom) {
    this.svg = svg;
    this.atlas = atlas;
    this.camera = camera;
    this.dotZoom = dotZoom;
    this.room = new Room(camera.size);
    this.allowance = (camera.size[0] * camera.size[1]) / Overlay.AREA_EACH;
    this.numbered = new Set();
    this.visible = atlas.byImportance.filter((place) => camera.sees(camera.toScreen(place.at)));
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${camera.size.join(" ")}`);
  }

  // `focus` has the picked place, the trips to number, and the places that they serve.
  show(focus) {
    const [width, height] = this.camera.size;
    this.room.take([width - 48, 0, width, 128]);
    this.room.take([0, height - 30, 150, height]);
    const hubs = this.visible.filter((place) => place.stratum === "hub");
    for (const hub of hubs) this.room.take(this.boxOf(hub));
    if (focus?.trips.length === 1) this.stops(focus.trips[0]);
    if (focus?.place) this.ring(focus.place);
    this.warnings();
    if (focus?.place) this.name(focus.place, "hub");

    const isWanted = (place) => place !== focus?.place && (!focus || focus.members.has(place));
    const isSparse = this.visible.length < 12 * this.allowance;
    const few = hubs.filter((hub) => hub !== focus?.place && (hubs.length < this.allowance / 2 || (focus && isWanted(hub))));
    for (const hub of few) this.name(hub, "hub");
    for (const place of isSparse ? this.visible : []) this.room.take(this.boxOf(place));
    if (focus?.trips.length === 1) this.arrows(focus.trips[0]);
    else this.routeNumbers(focus ? focus.trips : this.atlas.trips.values());

    let left = this.allowance;
    for (const place of this.visible.filter((place) => isWanted(place) && !few.includes(place))) {
      if (left <= 0 || (!isSparse && !focus)) break;
      if (this.name(place, place.stratum)) left--;
    }
  }

  widthOf(place) {
    return this.numbered.has(place) ? 20 : place.width * (place.stratum === "hub" ? 1 : this.dotZoom);
  }

  boxOf(place) {
    return Room.around(this.camera.toScreen(place.at), this.widthOf(place));
  }

  stops(trip) {
    // Stops have a room of their own, since one may stand at the very site.
    const room = new Room(this.camera.size);
    trip.stops.forEach((stop, index) => {
      const [x, y] = this.camera.toScreen(stop.at);
      if (!room.claim(Room.around([x, y], 10))) return;
      this.numbered.add(stop);
      this.room.take(this.boxOf(stop));
      draw(this.svg, "circle", { cx: x, cy: y, r: 9, fill: "#fff", stroke: trip.colour, "stroke-width": 2 });
      draw(this.svg, "text", { x, y: y + 4, class: "tag order" }, index + 1);
    });
  }

  ring(place) {
    const [cx, cy] = this.camera.toScreen(place.at);
    draw(this.svg, "circle", { cx, cy, r: this.widthOf(place) / 2 + 6, class: "ring" });
  }

  warning([x, y]) {
    const sign = draw(this.svg, "g", { transform: `translate(${x} ${y})`, class: "warning" });
    draw(sign, "polygon", { points: "0,-10 10,8 -10,8", fill: "#c4141c", stroke: "#fff" });
    draw(sign, "text", { y: 6, class: "tag" }, "!");
  }

  warnings() {
    const room = new Room(this.camera.size);
    for (const place of this.visible.filter((place) => place.broken)) {
      const [left, top] = this.boxOf(place);
      const box = Room.around([left - 5, top - 5], 18);
      if (!room.claim(box)) continue;
      this.room.take(box);
      this.warning([left - 5, top - 5]);
    }
  }

  arrow({ at, angle }, colour, size) {
    const point = this.camera.toScreen(at);
    if (!this.room.claim(Room.around(point, 7 * size))) return false;
    const transform = `translate(${point.join(" ")}) rotate(${angle}) scale(${size})`;
    draw(this.svg, "polygon", { points: "7,0 -5,5.5 -2,0 -5,-5.5", transform, fill: colour, class: "arrow" });
    return true;
  }

  arrows(trip) {
    for (const spot of Atlas.along(trip.points, 45 / this.camera.pixels)) this.arrow(spot, trip.colour, 1.3);
    if (trip.broken && trip.spots.length) this.warning(this.camera.toScreen(trip.spots[0].at));
  }

  routeNumbers(trips) {
    const isSeen = (spot) => this.camera.sees(this.camera.toScreen(spot.at));
    const seen = [...trips].filter((trip) => trip.spots.some(isSeen));
    const isCrowded = seen.length > 2 * this.allowance;
    const labelled = [];
    for (const trip of isCrowded ? seen.filter((trip) => trip.broken) : seen) {
      const width = 11 + 7 * trip.key.length;
      const fits = (point) => this.room.claim(Room.around(point, width + (trip.broken ? 36 : 0), 17));
      const points = trip.spots.filter(isSeen).map((spot) => this.camera.toScreen(spot.at));
      // Among few routes, a number is worth more than what it may cover.
      const point = points.find(fits) ?? (seen.length < this.allowance / 2 ? points[0] : null);
      if (!point) continue;
      const [x, y] = point;
      this.room.take(Room.around(point, width, 17));
      const badge = { x: x - width / 2, y: y - 8.5, width, height: 17, rx: 4, fill: trip.colour, stroke: "#fff" };
      draw(this.svg, "rect", { ...badge, "data-route": trip.key });
      draw(this.svg, "text", { x, y: y + 4, class: "tag" }, trip.key);
      if (trip.broken) this.warning([x + width / 2 + 10, y]);
      labelled.push(trip);
    }
    for (const trip of labelled) trip.spots.slice(3).some((spot) => this.arrow(spot, trip.colour, 1));
  }

  // Tries each side of the marker, and says whether one had room.
  name(place, className) {
    const letters = [...place.name];
    const text = letters.length > 28 ? `${letters.slice(0, 27).join("")}…` : place.name;
    Overlay.ruler.font = className === "hub" ? "700 13px system-ui" : "12px system-ui";
    const width = Overlay.ruler.measureText(text).width;
    const [x, y] = this.camera.toScreen(place.at);
    const gap = this.widthOf(place) / 2 + 5;
    const sides = [[x + gap + width / 2, y], [x - gap - width / 2, y], [x, y - gap - 6], [x, y + gap + 6]];
    const middle = sides.find((side) => this.room.claim(Room.around(side, width, 12)));
    if (middle) draw(this.svg, "text", { x: middle[0], y: middle[1] + 4, "text-anchor": "middle", class: className }, text);
    return Boolean(middle);
  }
}
