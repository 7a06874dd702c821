// Finds places by any part of their names, whatever the case and the accents.
class Search {
  static MOST = 7;

  constructor(root, atlas) {
    this.atlas = atlas;
    this.field = root.querySelector(".search");
    this.results = root.querySelector(".found");
    this.field.addEventListener("input", () => this.update());
    this.field.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.results.querySelector("button")?.click();
    });
  }

  // Only the accents of Latin letters go: the marks of Thai are its vowels.
  static plain(text) {
    return text.toLowerCase().normalize("NFD").replace(/[\u0300-\u036f]/g, "").replaceAll("đ", "d").trim();
  }

  update() {
    const wanted = Search.plain(this.field.value);
    this.clear();
    if (!wanted) return;
    this.names ??= this.atlas.places.map((place) => ({ place, name: Search.plain(place.name) }));
    const found = this.names.filter(({ name }) => name.includes(wanted));
    found.sort((a, b) => a.name.indexOf(wanted) - b.name.indexOf(wanted) || a.name.length - b.name.length);
    for (const { place } of found.slice(0, Search.MOST)) {
      const button = make(this.results, "button");
      button.dataset.pick = place.key;
      make(button, "span", "", place.name);
      make(button, "small", "", place.details);
    }
    if (!found.length) make(this.results, "p", "note", "No place has such a name.");
    if (found.length > Search.MOST) make(this.results, "p", "note", `… and ${found.length - Search.MOST} more`);
  }

  clear() {
    this.results.replaceChildren();
  }
}
