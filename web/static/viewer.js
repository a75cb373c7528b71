// Pan and zoom over IIIF tiles, by mouse, touch and keyboard.
const MOST_ZOOM = 2, ZOOM_STEP = 1.6, KEY_STEP = 80;

class Viewer {
  constructor(gallery) {
    this.gallery = gallery;
    this.stage = gallery.querySelector(".stage");
    this.backdrop = this.stage.querySelector("img");
    this.tiles = new Map();
    this.pointers = new Map();
    Object.assign(this.stage, { tabIndex: 0, role: "application", ariaLabel: this.stage.dataset.label });
    gallery.querySelector(".zooms").hidden = false;
    this.listen();
    this.open(this.stage.dataset.service);
  }

  async open(service) {
    this.service = service;
    const info = await (await fetch(`${service}/info.json`)).json();
    if (this.service !== service || !info.tiles) return;
    this.info = info;
    this.backdrop.src = `${service}/full/!1000,1000/0/default.jpg`;
    this.stage.classList.add("live");
    this.showWhole();
  }

  get fitting() {
    return Math.min(this.stage.clientWidth / this.info.width, this.stage.clientHeight / this.info.height);
  }

  showWhole() {
    if (this.info) this.place(this.fitting, 0, 0);
  }

  // `scale` is screen pixels for one of the image's; x and y are where its corner lies on the stage.
  place(scale, x, y) {
    const held = (at, room, size) => (size <= room ? (room - size) / 2 : Math.min(0, Math.max(room - size, at)));
    this.scale = scale;
    this.x = held(x, this.stage.clientWidth, this.info.width * scale);
    this.y = held(y, this.stage.clientHeight, this.info.height * scale);
    this.stage.classList.toggle("zoomed", scale > this.fitting * 1.001);
    this.frame ??= requestAnimationFrame(() => { this.frame = null; this.draw(); });
  }

  zoom(by, x = this.stage.clientWidth / 2, y = this.stage.clientHeight / 2) {
    const scale = Math.max(this.fitting, Math.min(Math.max(MOST_ZOOM, this.fitting), this.scale * by));
    const grown = scale / this.scale;
    this.place(scale, x - (x - this.x) * grown, y - (y - this.y) * grown);
  }

  pan(x, y) {
    this.place(this.scale, this.x + x, this.y + y);
  }

  *tilesInView() {
    const { width, height, tiles: [{ width: side, scaleFactors }] } = this.info;
    if (Math.max(width, height) * this.scale * devicePixelRatio <= 1000) return;
    const factor = scaleFactors.findLast((each) => each * this.scale * devicePixelRatio <= 1.2) ?? 1;
    const span = side * factor, first = (at) => Math.max(0, Math.floor(-at / this.scale / span) * span);
    const right = Math.min(width, (this.stage.clientWidth - this.x) / this.scale);
    const bottom = Math.min(height, (this.stage.clientHeight - this.y) / this.scale);
    for (let top = first(this.y); top < bottom; top += span) {
      for (let left = first(this.x); left < right; left += span) {
        const box = [left, top, Math.min(span, width - left), Math.min(span, height - top)];
        yield [`${this.service}/${box}/${box.slice(2).map((each) => Math.ceil(each / factor))}/0/default.jpg`, box];
      }
    }
  }

  draw() {
    const wanted = new Map(this.tilesInView());
    for (const [address, tile] of this.tiles) {
      if (!wanted.has(address)) { tile.remove(); this.tiles.delete(address); }
    }
    this.lay(this.backdrop, [0, 0, this.info.width, this.info.height]);
    for (const [address, box] of wanted) {
      if (!this.tiles.has(address)) {
        this.tiles.set(address, this.stage.appendChild(Object.assign(new Image(), { src: address, alt: "", className: "tile" })));
      }
      this.lay(this.tiles.get(address), box);
    }
  }

  // Edges are rounded, not sizes, so that neighbours meet without a seam.
  lay(image, [left, top, width, height]) {
    const across = (at) => Math.round(this.x + at * this.scale), down = (at) => Math.round(this.y + at * this.scale);
    const box = { left: across(left), top: down(top), width: across(left + width) - across(left), height: down(top + height) - down(top) };
    for (const [name, pixels] of Object.entries(box)) image.style[name] = `${pixels}px`;
  }

  point(event) {
    const { left, top } = this.stage.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  drag(event) {
    const before = this.pointers.get(event.pointerId), now = this.point(event);
    if (!before || !this.info) return;
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    const apart = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
    if (other) this.zoom(apart(now) / apart(before), ...other);
    else this.pan(now[0] - before[0], now[1] - before[1]);
    this.pointers.set(event.pointerId, now);
  }

  listen() {
    const { stage, gallery } = this;
    const screen = () => (document.fullscreenElement ? document.exitFullscreen() : gallery.requestFullscreen?.());
    const buttons = { in: () => this.zoom(ZOOM_STEP), out: () => this.zoom(1 / ZOOM_STEP), whole: () => this.showWhole(), screen };
    const keys = {
      "+": buttons.in, "=": buttons.in, "-": buttons.out, 0: buttons.whole,
      ArrowLeft: () => this.pan(KEY_STEP, 0), ArrowRight: () => this.pan(-KEY_STEP, 0),
      ArrowUp: () => this.pan(0, KEY_STEP), ArrowDown: () => this.pan(0, -KEY_STEP),
    };
    stage.addEventListener("keydown", (event) => {
      if (!keys[event.key] || event.ctrlKey || event.metaKey || !this.info) return;
      event.preventDefault();
      keys[event.key]();
    });
    stage.addEventListener("wheel", (event) => {
      // Scrolling down past a whole image scrolls the page.
      if (!this.info || (event.deltaY > 0 && !stage.classList.contains("zoomed"))) return;
      event.preventDefault();
      this.zoom(ZOOM_STEP ** -Math.max(-1, Math.min(1, event.deltaY / (event.deltaMode ? 3 : 100))), ...this.point(event));
    }, { passive: false });
    stage.addEventListener("dblclick", (event) => this.info && this.zoom(2, ...this.point(event)));
    stage.addEventListener("pointerdown", (event) => {
      this.pointers.set(event.pointerId, this.point(event));
      stage.setPointerCapture(event.pointerId);
    });
    stage.addEventListener("pointermove", (event) => this.drag(event));
    for (const end of ["pointerup", "pointercancel"]) stage.addEventListener(end, (event) => this.pointers.delete(event.pointerId));
    gallery.addEventListener("click", (event) => {
      const button = event.target.closest("[data-zoom]"), leaf = event.target.closest(".leaves a");
      if (button && this.info) buttons[button.dataset.zoom]();
      if (!leaf) return;
      event.preventDefault();
      for (const each of leaf.parentElement.children) each.ariaCurrent = each === leaf ? "true" : null;
      gallery.querySelector(".caption").textContent = leaf.dataset.caption;
      this.open(leaf.dataset.service);
    });
    new ResizeObserver(() => this.showWhole()).observe(stage);
  }
}

for (const gallery of document.querySelectorAll(".gallery")) new Viewer(gallery);
