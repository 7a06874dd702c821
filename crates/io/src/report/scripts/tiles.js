// Online map tiles. Nothing is asked of any server until the reader ticks the switch.
class Tiles {
  static SIZE = 256;
  static MAX_LEVEL = 18;

  constructor(root, globe, redraw) {
    this.globe = globe;
    this.group = root.querySelector(".tiles");
    this.switch = root.querySelector(".tile-switch");
    this.address = root.querySelector(".tile-address");
    this.note = root.querySelector(".tile-note");
    this.images = new Map();
    root.querySelector(".online").addEventListener("change", () => {
      const credit = this.address.value === this.address.defaultValue ? "Tiles © OpenStreetMap contributors" : "";
      this.note.textContent = this.switch.checked ? credit : "";
      redraw();
    });
  }

  // The address and the square of each tile in view.
  wanted(camera) {
    const [left, top, side] = this.globe;
    const level = Math.min(Math.max(Math.round(Math.log2((side * camera.pixels) / Tiles.SIZE)), 0), Tiles.MAX_LEVEL);
    const count = 2 ** level;
    const size = side / count;
    const [x, y, width, height] = camera.viewBox;
    const tiles = [];
    for (let row = Math.max(Math.floor((y - top) / size), 0); row < count && top + row * size < y + height; row++) {
      for (let column = Math.floor((x - left) / size); left + column * size < x + width; column++) {
        const wrapped = ((column % count) + count) % count;
        const href = this.address.value.replace("{z}", level).replace("{x}", wrapped).replace("{y}", row);
        tiles.push({ href, x: left + column * size, y: top + row * size, width: size, height: size });
      }
    }
    return tiles;
  }

  show(camera) {
    const before = this.images;
    this.images = new Map();
    for (const tile of this.switch.checked ? this.wanted(camera) : []) {
      const key = `${tile.href} ${tile.x}`;
      this.images.set(key, before.get(key) ?? this.load(tile));
      before.delete(key);
    }
    for (const image of before.values()) image.remove();
  }

  load(tile) {
    const image = draw(this.group, "image", tile);
    image.addEventListener("error", () => {
      image.remove();
      if (this.switch.checked) this.note.textContent = "Some tiles did not load. Is there a network, and is the address right?";
    });
    return image;
  }
}
