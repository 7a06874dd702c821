// One plan's map and the panel beside it: what is picked, and how that is shown.
class Explorer {
  constructor(root, camera) {
    this.root = root;
    this.camera = camera;
    this.frame = root.querySelector(".frame");
    this.panel = root.querySelector(".picked");
    this.atlas = new Atlas(root);
    this.search = new Search(root, this.atlas);
    this.tiles = this.atlas.globe && new Tiles(root, this.atlas.globe, () => this.redraw());
    this.focus = null;
    this.layers = root.querySelector(".layers");
    this.isHeavy = this.atlas.places.length > 1000 || Boolean(root.querySelector(".world use"));
    this.frame.classList.toggle("heavy", this.isHeavy);
    // These names are for readers without scripts.
    root.querySelector(".names").remove();
    camera.listen(this.frame, this);
    const isStale = () => camera.size[0] !== this.frame.clientWidth || camera.size[1] !== this.frame.clientHeight;
    new ResizeObserver(() => isStale() && this.redraw()).observe(this.frame);
  }

  // Draws once for each frame of the screen, however many events come.
  moved() {
    hideTip();
    if (this.isHeavy && this.drawn) return this.slide();
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      this.redraw();
    });
  }

  // A large map takes too long to draw for every move, so its picture slides until the hand rests.
  slide() {
    const [x, y] = this.camera.toScreen(this.drawn.corner);
    this.layers.style.transform = `translate(${x}px, ${y}px) scale(${this.camera.pixels / this.drawn.pixels})`;
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.redraw(), 150);
  }

  redraw(size = [this.frame.clientWidth, this.frame.clientHeight]) {
    if (!size[0] || !size[1]) return;
    const { camera, atlas, root } = this;
    camera.size = size;
    this.drawn = { corner: camera.toDrawing([0, 0]), pixels: camera.pixels };
    this.layers.style.transform = "";
    root.querySelector(".world").setAttribute("viewBox", camera.viewBox.join(" "));
    this.frame.classList.toggle("zoomed", camera.zoom > 1);
    this.frame.classList.toggle("crowded", atlas.trips.size > 60 * camera.pixels);
    // Dots shrink on a small screen, and the small dots of a large district grow as the reader zooms in.
    this.widestDot ??= atlas.byImportance.find((place) => place.stratum === "source")?.width ?? 20;
    const dotZoom = Math.min(Math.max(Math.sqrt(camera.pixels), 0.6), 20 / this.widestDot);
    root.querySelector(".dots").style.setProperty("--zoom", dotZoom);
    root.querySelector(".legend").style.setProperty("--zoom", dotZoom);
    new Overlay(root.querySelector(".overlay"), atlas, camera, dotZoom).show(this.focus);
    this.tiles?.show(camera);
    this.drawScale();
  }

  drawScale() {
    const longest = (130 * this.atlas.scale) / this.camera.pixels;
    const power = 10 ** Math.floor(Math.log10(longest));
    const length = [5, 2, 1].map((digit) => digit * power).find((step) => step <= longest) ?? power;
    const bar = this.root.querySelector(".scale");
    bar.style.width = `${(130 * length) / longest}px`;
    bar.textContent = Number(length.toPrecision(1)) + this.atlas.unit;
  }

  itemAt(point, event) {
    const badge = event.target.dataset.route;
    if (badge) return this.atlas.item(badge);
    const unitsPerPixel = 1 / this.camera.pixels;
    const reach = event.pointerType === "touch" ? 12 : 5;
    return this.atlas.itemAt(this.camera.toDrawing(point), reach * unitsPerPixel, unitsPerPixel);
  }

  hover(point, event) {
    const item = event.pointerType === "touch" ? null : this.itemAt(point, event);
    this.frame.classList.toggle("pointing", Boolean(item));
    if (!item) return hideTip();
    showTip([item.name ?? [], item.details, item.broken ?? []].flat().join("\n"), event);
  }

  tap(point, event) {
    this.pick(this.itemAt(point, event));
  }

  // Picks from a list, from where the item may be out of view.
  goTo(key) {
    const item = this.atlas.item(key);
    const focus = this.focusOn(item);
    const points = [...focus.members].map((place) => place.at).concat(...focus.trips.map((trip) => trip.points));
    // A lone place is shown among its neighbours.
    const maxZoom = points.length > 1 ? Camera.MAX_ZOOM / 4 : Math.sqrt(this.atlas.places.length) / 4;
    this.camera.fit(Atlas.boxOf(points), maxZoom);
    this.search.clear();
    this.pick(item);
    this.frame.scrollIntoView({ block: "nearest" });
  }

  // A place brings with it the lines that serve it, and they bring the other places that they serve.
  focusOn(item) {
    const place = item.stratum ? item : null;
    const keys = new Set(place ? place.lines : [item.key]);
    const members = new Set(this.atlas.places.filter((other) => other === place || other.lines.some((key) => keys.has(key))));
    const trips = [...keys].flatMap((key) => this.atlas.trips.get(key) ?? []);
    return { place, keys, members, trips };
  }

  pick(item) {
    this.focus = item ? this.focusOn(item) : null;
    const keys = this.focus?.keys ?? new Set();
    const paths = [...keys].flatMap((key) => this.atlas.lines.get(key) ?? []);
    this.root.querySelector(".lifted").replaceChildren(...paths.map((path) => path.cloneNode()));
    this.frame.classList.toggle("has-pick", keys.size > 0);
    for (const button of document.querySelectorAll("[aria-current]")) button.removeAttribute("aria-current");
    this.panel.replaceChildren();
    if (item) {
      this.describe(item);
      this.markInLists([item.key, ...keys]);
    }
    this.redraw();
  }

  markInLists(keys) {
    for (const button of document.querySelectorAll(".list button, .day button")) {
      if (keys.includes(button.dataset.pick)) button.setAttribute("aria-current", "true");
    }
    const list = this.root.querySelector(".list");
    const entry = list.querySelector("[aria-current]");
    if (!entry) return;
    const isInView = entry.offsetTop >= list.scrollTop && entry.offsetTop + entry.offsetHeight <= list.scrollTop + list.clientHeight;
    if (!isInView) list.scrollTop = entry.offsetTop;
  }

  describe(item) {
    const { place, trips } = this.focus;
    make(this.panel, "button", "close", "×").setAttribute("aria-label", "Show every route again");
    if (place) {
      make(this.panel, "h2", "", item.name);
      make(this.panel, "p", "", item.details);
      for (const message of item.broken ?? []) make(this.panel, "p", "broken", message);
    }
    if (place?.stratum === "hub" && this.focus.keys.size > trips.length) this.listSources();
    if (trips.length === 1) return this.describeTrip(trips[0]);
    for (const trip of trips) {
      const button = make(make(this.panel, "p"), "button", "link", trip.details.split("\n")[0]);
      button.dataset.pick = trip.key;
    }
  }

  // Those that deliver to the picked site.
  listSources() {
    const list = make(this.panel, "p", "members");
    for (const member of this.focus.members) {
      if (member.stratum === "source") make(list, "button", "link", member.name).dataset.pick = member.key;
    }
  }

  // The table of its stops is the one on its driver's sheet.
  describeTrip(trip) {
    const sheet = document.getElementById(`sheet-${trip.sheet}`);
    unfold(sheet);
    const table = sheet.querySelector(`[data-trip="${trip.key}"]`);
    make(this.panel, "h2", "", trip.details.split("\n")[0]);
    this.panel.append(table.cloneNode(true));
    make(this.panel, "a", "", "Its driver's sheet").setAttribute("href", `#${sheet.id}`);
  }
}
