// Which part of the drawing is in view. It outlives a plan, so that the view stays when another is shown.
class Camera {
  static MAX_ZOOM = 400;

  constructor(whole) {
    this.whole = whole;
    this.size = whole;
    this.showAll();
  }

  showAll() {
    this.centre = [this.whole[0] / 2, this.whole[1] / 2];
    this.zoom = 1;
  }

  // Pixels to a unit of the drawing.
  get pixels() {
    return this.zoom * Math.min(this.size[0] / this.whole[0], this.size[1] / this.whole[1]);
  }

  get viewBox() {
    return [...this.toDrawing([0, 0]), this.size[0] / this.pixels, this.size[1] / this.pixels];
  }

  toScreen([x, y]) {
    const pixels = this.pixels;
    return [(x - this.centre[0]) * pixels + this.size[0] / 2, (y - this.centre[1]) * pixels + this.size[1] / 2];
  }

  toDrawing(point) {
    return [0, 1].map((axis) => this.centre[axis] + (point[axis] - this.size[axis] / 2) / this.pixels);
  }

  sees([x, y]) {
    return x >= 0 && y >= 0 && x <= this.size[0] && y <= this.size[1];
  }

  panBy(step) {
    const moved = [0, 1].map((axis) => this.centre[axis] - step[axis] / this.pixels);
    this.centre = moved.map((value, axis) => Math.min(Math.max(value, 0), this.whole[axis]));
  }

  // The point of the screen stays where it is.
  zoomBy(factor, point = [this.size[0] / 2, this.size[1] / 2]) {
    const anchor = this.toDrawing(point);
    this.zoom = Math.min(Math.max(this.zoom * factor, 1), Camera.MAX_ZOOM);
    const moved = this.toScreen(anchor);
    this.panBy([point[0] - moved[0], point[1] - moved[1]]);
  }

  fit([left, top, right, bottom], maxZoom) {
    const MARGIN = 110;
    this.centre = [(left + right) / 2, (top + bottom) / 2];
    const wanted = Math.min((this.size[0] - MARGIN) / (right - left), (this.size[1] - MARGIN) / (bottom - top));
    this.zoom = Math.max(Math.min((this.zoom * wanted) / this.pixels, maxZoom), 1);
  }

  // Follows drags, pinches and the wheel on `frame`, and tells `listener` of moves, taps and hovering.
  listen(frame, listener) {
    const fingers = new Map();
    let travelled = 0;
    const pointOf = (event) => {
      const box = frame.getBoundingClientRect();
      return [event.clientX - box.left - frame.clientLeft, event.clientY - box.top - frame.clientTop];
    };
    frame.addEventListener("pointerdown", (event) => {
      if (event.target.closest("button")) return;
      travelled = fingers.size ? Infinity : 0;
      fingers.set(event.pointerId, pointOf(event));
    });
    frame.addEventListener("pointermove", (event) => {
      const [before, now] = [fingers.get(event.pointerId), pointOf(event)];
      if (!before) return listener.hover(now, event);
      const other = [...fingers.values()].find((finger) => finger !== before);
      const step = [now[0] - before[0], now[1] - before[1]];
      fingers.set(event.pointerId, now);
      travelled += Math.hypot(...step);
      if (other) {
        const spread = (finger) => Math.hypot(finger[0] - other[0], finger[1] - other[1]) || 1;
        this.zoomBy(spread(now) / spread(before), other);
      } else {
        this.panBy(step);
      }
      listener.moved();
    });
    for (const type of ["pointerup", "pointercancel", "pointerleave"]) {
      frame.addEventListener(type, (event) => fingers.delete(event.pointerId));
    }
    frame.addEventListener("click", (event) => {
      if (travelled < 6 && !event.target.closest("button")) listener.tap(pointOf(event), event);
    });
    const turnWheel = (event) => {
      // Fully zoomed out, the wheel scrolls the page past the map.
      if (event.deltaY > 0 && this.zoom === 1) return;
      event.preventDefault();
      this.zoomBy(event.deltaY < 0 ? 1.25 : 0.8, pointOf(event));
      listener.moved();
    };
    frame.addEventListener("wheel", turnWheel, { passive: false });
  }
}
