// What one plan's map holds, in the units of its drawing, and what lies at a point.
class Atlas {
  constructor(root) {
    const data = JSON.parse(root.querySelector(".data").content.textContent);
    this.scale = data.scale;
    this.unit = data.unit;
    this.globe = data.globe;
    this.places = data.places.map((place, index) => ({ ...place, key: `P${index}` }));
    // Hubs get their names first, and then the larger sources.
    const weight = (place) => ({ hub: 1000, source: place.width, unused: 0 })[place.stratum];
    this.byImportance = [...this.places].sort((a, b) => weight(b) - weight(a));

    this.lines = new Map();
    for (const path of root.querySelectorAll("[data-line]")) {
      const key = path.dataset.line;
      if (!this.lines.has(key)) this.lines.set(key, []);
      this.lines.get(key).push(path);
    }
    this.trips = new Map();
    for (const trip of data.trips) {
      const points = Atlas.pointsOf(this.lines.get(trip.key)[0]);
      const stops = trip.stops.map((index) => this.places[index]);
      this.trips.set(trip.key, { ...trip, stops, points, box: Atlas.boxOf(points), spots: Atlas.spotsOn(points) });
    }
  }

  static pointsOf(path) {
    const numbers = path.getAttribute("d").slice(1).split(" ").map(Number);
    return Array.from({ length: numbers.length / 2 }, (_, index) => [numbers[2 * index], numbers[2 * index + 1]]);
  }

  static boxOf(points) {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const [x, y] of points) {
      box[0] = Math.min(box[0], x);
      box[1] = Math.min(box[1], y);
      box[2] = Math.max(box[2], x);
      box[3] = Math.max(box[3], y);
    }
    return box;
  }

  static lengthOf(points) {
    return points.slice(1).reduce((sum, [x, y], leg) => sum + Math.hypot(x - points[leg][0], y - points[leg][1]), 0);
  }

  // Points a `step` apart along a line, each with the direction of travel in degrees.
  static along(points, step) {
    const found = [];
    let next = step / 2;
    for (let leg = 1; leg < points.length && step > 0; leg++) {
      const [x, y] = points[leg - 1];
      const [dx, dy] = [points[leg][0] - x, points[leg][1] - y];
      const length = Math.hypot(dx, dy);
      for (; next < length; next += step) {
        found.push({ at: [x + (dx * next) / length, y + (dy * next) / length], angle: (Math.atan2(dy, dx) * 180) / Math.PI });
      }
      next -= length;
    }
    return found;
  }

  // Where a route's number may stand. The middle is best, since routes crowd together near their site.
  static spotsOn(points) {
    const spots = Atlas.along(points, Atlas.lengthOf(points) / 17);
    const offCentre = (spot) => Math.abs(spots.indexOf(spot) - 8);
    return [...spots].sort((a, b) => offCentre(a) - offCentre(b));
  }

  // The same place as one of another plan. A source that supplies nothing in this season has none.
  counterpart(place) {
    return place.lasting ? this.places.find((own) => own.lasting === place.lasting) : this.item(place.key);
  }

  item(key) {
    return key.startsWith("P") ? this.places[Number(key.slice(1))] : this.trips.get(key);
  }

  // The nearest place within `reach`, or else the nearest route.
  itemAt([x, y], reach, unitsPerPixel) {
    let nearest = null;
    let least = reach;
    for (const place of this.byImportance) {
      const gap = Math.hypot(place.at[0] - x, place.at[1] - y) - (place.width / 2) * unitsPerPixel;
      if (gap < least) [nearest, least] = [place, gap];
    }
    if (nearest) return nearest;
    for (const trip of this.trips.values()) {
      const [left, top, right, bottom] = trip.box;
      if (x < left - reach || x > right + reach || y < top - reach || y > bottom + reach) continue;
      for (let leg = 1; leg < trip.points.length; leg++) {
        const gap = Atlas.gapToLeg([x, y], trip.points[leg - 1], trip.points[leg]);
        if (gap < least) [nearest, least] = [trip, gap];
      }
    }
    return nearest;
  }

  static gapToLeg([x, y], start, end) {
    const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
    const share = ((x - start[0]) * dx + (y - start[1]) * dy) / (dx * dx + dy * dy || 1);
    const along = Math.min(Math.max(share, 0), 1);
    return Math.hypot(x - start[0] - along * dx, y - start[1] - along * dy);
  }
}
