// Turns a floor's metres into screen pixels, so that lines and labels keep their size at any zoom.

const MARGIN = { side: 30, top: 22, bottom: 46 };
const MOST_STRETCH = 4; // a floor more oblong than this is not drawn to scale
const MOST_ZOOM = 4096;
const WHOLE = { zoom: 1, u: 0.5, v: 0.5 }; // u and v: the point in the middle, as shares of the floor

// y runs up the screen, so a grid's front is at the bottom.
function project(scene, width, height, { zoom, u, v } = WHOLE) {
  const [x0, y0, x1, y1] = scene.bounds;
  const [wide, deep] = [x1 - x0, y1 - y0];
  const room = [width - 2 * MARGIN.side, height - MARGIN.top - MARGIN.bottom].map((px) => Math.max(px, 1));
  const fit = Math.min(room[0] / wide, room[1] / deep);
  const spanX = zoom * Math.max(fit * wide, scene.grid ? room[0] / MOST_STRETCH : 0);
  const spanY = zoom * Math.max(fit * deep, scene.grid ? room[1] / MOST_STRETCH : 0);
  const left = width / 2 - u * spanX;
  const bottom = MARGIN.top + room[1] / 2 + v * spanY;
  const [across, along] = [spanX / wide, spanY / deep]; // pixels a metre
  const x = (metres) => left + (clamp(metres, x0, x1) - x0) * across;
  const y = (metres) => bottom - (clamp(metres, y0, y1) - y0) * along;
  const at = (point) => [x(point[0]), y(point[1])];
  const shows = ([px, py], slack = 20) => px > -slack && py > -slack && px < width + slack && py < height + slack;
  const cell = [scene.cell[0] * across, scene.cell[1] * along];
  return { width, height, left, bottom, spanX, spanY, across, along, pitch: scene.spacing * across, cell, x, y, at, shows };
}

// The map on screen, which can be zoomed and dragged. `layers` gives what to draw in a view.
class FloorMap {
  constructor(node, layers) {
    Object.assign(this, { node, layers, camera: WHOLE });
    new ResizeObserver(() => this.draw()).observe(node.parentNode);
    node.addEventListener("pointerdown", (event) => node.setPointerCapture(event.pointerId));
    node.addEventListener("pointermove", (event) => {
      if (node.hasPointerCapture(event.pointerId)) this.pan(event.movementX, event.movementY);
    });
    node.addEventListener("dblclick", (event) => this.zoom(2, event));
    const wheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 100), event);
    };
    node.addEventListener("wheel", wheel, { passive: false });
    byId("zoom-in").addEventListener("click", () => this.zoom(1.8));
    byId("zoom-out").addEventListener("click", () => this.zoom(1 / 1.8));
    byId("zoom-fit").addEventListener("click", () => this.look(WHOLE));
  }

  // The first zoom heads for `focus`, a point in metres.
  show(scene, focus) {
    Object.assign(this, { scene, focus, camera: WHOLE });
    this.draw();
  }

  look({ zoom, u, v }) {
    const slack = zoom > 1 ? 0.5 - 0.25 / zoom : 0;
    this.camera = { zoom, u: clamp(u, 0.5 - slack, 0.5 + slack), v: clamp(v, 0.5 - slack, 0.5 + slack) };
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  // Puts a point in the middle, near enough that one shelf is `pixels` wide.
  closeUp([x, y], pixels) {
    const [x0, y0, x1, y1] = this.scene.bounds;
    const whole = project(this.scene, this.view.width, this.view.height);
    this.look({ zoom: clamp(pixels / whole.cell[0], 1, MOST_ZOOM), u: (x - x0) / (x1 - x0), v: (y - y0) / (y1 - y0) });
  }

  pan(dx, dy) {
    const { zoom, u, v } = this.camera;
    this.look({ zoom, u: u - dx / this.view.spanX, v: v + dy / this.view.spanY });
  }

  pixelsOf(pointer) {
    const corner = this.node.getBoundingClientRect();
    return [pointer.clientX - corner.left, pointer.clientY - corner.top];
  }

  // Keeps the point under the pointer in place.
  zoom(factor, pointer) {
    const { zoom, u, v } = this.camera;
    const { view } = this;
    const next = clamp(zoom * factor, 1, MOST_ZOOM);
    const toFocus = !pointer && this.focus && zoom === 1;
    const middle = [view.left + u * view.spanX, view.bottom - v * view.spanY];
    const [x, y] = pointer ? this.pixelsOf(pointer) : toFocus ? view.at(this.focus) : middle;
    const pull = toFocus ? 1 : 1 - zoom / next;
    const [toU, toV] = [(x - view.left) / view.spanX, (view.bottom - y) / view.spanY];
    this.look({ zoom: next, u: u + pull * (toU - u), v: v + pull * (toV - v) });
  }

  draw() {
    const { node, scene } = this;
    this.frame = 0;
    if (!scene || !node.clientWidth) return;
    this.view = project(scene, node.clientWidth, node.clientHeight, this.camera);
    this.marker = svg("g");
    node.classList.toggle("zoomed", this.camera.zoom > 1);
    node.replaceChildren(svg("g", {}, ...this.layers(this.view)), this.marker);
  }
}
