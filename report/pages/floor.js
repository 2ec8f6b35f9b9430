// Draws a zone in screen pixels, so that lines and labels keep their size at any zoom.

const MARGIN = { side: 26, top: 14, bottom: 46 };
const RACK = 0.29; // the depth of one side's racks, as a share of the aisle spacing
const MOST_STRETCH = 4; // a floor more oblong than this is not drawn to scale
const WHOLE = { zoom: 1, u: 0.5, v: 0.5 }; // u and v: the point in the middle, as shares of the floor

// Maps aisles and metres from the front to pixels. The front is at the bottom.
function project(zone, width, height, { zoom, u, v } = WHOLE) {
  const { aisles, aisle_spacing_m: spacing, cross_aisle_width_m: crossWidth } = zone.layout;
  const wide = aisles * spacing;
  const deep = zone.crossAisles.at(-1) + crossWidth;
  const room = [width - 2 * MARGIN.side, height - MARGIN.top - MARGIN.bottom].map((px) => Math.max(px, 1));
  const fit = Math.min(room[0] / wide, room[1] / deep);
  const spanX = zoom * Math.max(fit * wide, room[0] / MOST_STRETCH);
  const spanY = zoom * Math.max(fit * deep, room[1] / MOST_STRETCH);
  const left = width / 2 - u * spanX;
  const bottom = MARGIN.top + room[1] / 2 + v * spanY;
  const pitch = spanX / aisles;
  const metre = spanY / deep;
  const x = (aisle) => left + (aisle - 0.5) * pitch;
  const y = (metres) => bottom - (metres + crossWidth / 2) * metre;
  return { width, height, left, bottom, spanX, spanY, pitch, metre, x, y };
}

const box = (x, y, width, height) => `M${x} ${y}h${width}v${height}h${-width}z`;
const roundStep = (least) => {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
};

// The aisles in view, thinned so that they lie at least `gap` pixels apart.
function visibleAisles(zone, view, gap) {
  const step = Math.max(1, roundStep(gap / view.pitch));
  const last = Math.min(zone.layout.aisles, (view.width - view.left) / view.pitch + 1);
  const aisles = [];
  let aisle = step * Math.max(1, Math.floor(-view.left / view.pitch / step));
  for (; aisle <= last; aisle += step) aisles.push(aisle);
  return aisles;
}

function drawRacks(zone, view) {
  const { bay_length_m: bayLength, cross_aisle_width_m: crossWidth, block_rows: blocks } = zone.layout;
  const [depth, row] = [RACK * view.pitch, bayLength * view.metre];
  const aisles = visibleAisles(zone, view, 3);
  let [racks, rows] = ["", ""];
  blocks.forEach((count, block) => {
    const front = view.y(zone.crossAisles[block] + crossWidth / 2);
    const back = front - count * row;
    if (front < 0 || back > view.height) return;
    for (const aisle of aisles) {
      racks += box(view.x(aisle - 0.5), back, depth, count * row);
      racks += box(view.x(aisle + 0.5) - depth, back, depth, count * row);
    }
    if (row < 7) return;
    const first = back + row * Math.max(1, Math.ceil(-back / row));
    for (let y = first; y < Math.min(front - 1, view.height); y += row) rows += `M${view.left} ${y}h${view.spanX}`;
  });
  return [
    svg("path", { class: "ground", d: box(view.left, view.bottom - view.spanY, view.spanX, view.spanY) }),
    svg("path", { class: "racks", d: racks }),
    svg("path", { class: "rows", d: rows }),
  ];
}

function drawLabels(zone, view) {
  const y = Math.min(view.bottom + 28, view.height - 6);
  const aisles = visibleAisles(zone, view, 14 + 4 * String(zone.layout.aisles).length);
  const [x0, y0] = [view.x(zone.depot[0]), view.y(zone.depot[1])];
  return [
    ...aisles.map((aisle) => svg("text", { class: "aisle", x: view.x(aisle), y }, `${aisle}`)),
    svg("rect", { class: "depot", x: x0 - 6, y: y0 - 6, width: 12, height: 12, rx: 3 }),
    svg("text", { class: "depot-name", x: x0, y: y0 + 18 }, "Depot"),
  ];
}

// Odd bays are drawn left of their aisle, even bays right.
function drawBays(zone, view, picks, kind) {
  const [depth, row] = [Math.max(1, RACK * view.pitch), Math.max(1, zone.layout.bay_length_m * view.metre)];
  const inset = row < 7 ? 0 : 0.5;
  const boxes = picks.map(([aisle, bay, y]) => {
    const x = bay % 2 ? view.x(aisle - 0.5) : view.x(aisle + 0.5) - depth;
    return box(x, view.y(y) - row / 2 + inset, depth, row - 2 * inset);
  });
  return svg("path", { class: kind, d: boxes.join("") });
}

// One path for each of a few levels of traffic, darker and wider for more passes.
function drawTraffic(zone, view) {
  const levels = Array(12).fill("");
  const most = zone.traffic.at(-1)[4];
  for (const [aisle1, y1, aisle2, y2, passes] of zone.traffic) {
    const level = Math.round(((levels.length - 1) * Math.log(passes)) / Math.log(Math.max(most, 2)));
    levels[level] += `M${view.x(aisle1)} ${view.y(y1)}L${view.x(aisle2)} ${view.y(y2)}`;
  }
  const widest = clamp(0.4 * view.pitch, 2, 8);
  const paths = levels.map((d, level) => {
    const share = level / (levels.length - 1);
    const colour = `color-mix(in oklab, var(--busy) ${percent(share)}, var(--quiet))`;
    return svg("path", { d, style: `stroke:${colour}`, "stroke-width": widest * (0.3 + 0.7 * share) });
  });
  return svg("g", { class: "traffic" }, paths);
}

// The line keeps to the right of its aisle, so that the way out and the way back both show.
function drawWalk(route, view) {
  const lane = clamp(0.07 * view.pitch, 1.6, 5);
  const points = route.walk.map(([aisle, y]) => [view.x(aisle), view.y(y)]);
  const headings = points.slice(1).map(([x, y], leg) => [Math.sign(x - points[leg][0]), Math.sign(y - points[leg][1])]);
  const corners = [];
  let arrows = "";
  headings.forEach(([dx, dy], leg) => {
    const shifted = ([x, y], [ex, ey] = [dx, dy]) => {
      const turn = dx * ex + dy * ey === 0 ? 1 : 0;
      return [x - lane * (dy + turn * ey), y + lane * (dx + turn * ex)];
    };
    const [from, to] = [shifted(points[leg], headings[leg - 1]), shifted(points[leg + 1], headings[leg + 1])];
    corners.push(from, to);
    if (Math.hypot(to[0] - from[0], to[1] - from[1]) < 52) return;
    const [x, y] = [0.75 * from[0] + 0.25 * to[0], 0.75 * from[1] + 0.25 * to[1]];
    arrows += `M${x + 9 * dx} ${y + 9 * dy}L${x - 4.5 * dy} ${y + 4.5 * dx}L${x + 4.5 * dy} ${y - 4.5 * dx}z`;
  });
  return [
    svg("polyline", { class: "halo", points: corners.join(" ") }),
    svg("polyline", { class: "walk", points: corners.join(" ") }),
    svg("path", { class: "arrows", d: arrows }),
  ];
}

// Every pick gets a dot, and its number too where there is room.
function drawStops(route, view) {
  const [dots, badges, taken] = [[], [], []];
  route.picks.forEach(([aisle, , metres], index) => {
    const [cx, cy] = [view.x(aisle), view.y(metres)];
    if (cx < -20 || cy < -20 || cx > view.width + 20 || cy > view.height + 20) return;
    dots.push(svg("circle", { class: "stop", cx, cy, r: 3.5 }));
    if (taken.some(([x, y]) => Math.hypot(x - cx, y - cy) < 19)) return;
    taken.push([cx, cy]);
    badges.push(drawBadge(route, index, view, "badge"));
  });
  return [...dots, ...badges];
}

function drawBadge(route, index, view, kind) {
  const [aisle, , metres] = route.picks[index];
  const at = { class: kind, transform: `translate(${view.x(aisle)} ${view.y(metres)})` };
  return svg("g", at, svg("circle", { r: index < 99 ? 9 : 12 }), svg("text", {}, `${index + 1}`));
}

const drawRoute = (zone, route, view) => [
  drawBays(zone, view, route.picks, "bays own"),
  ...drawWalk(route, view),
  ...drawStops(route, view),
];

// The map on screen, which can be zoomed and dragged.
class FloorMap {
  constructor(node) {
    this.node = node;
    this.camera = WHOLE;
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
  }

  show(zone, route) {
    if (zone !== this.zone) {
      const picks = zone.routes.flatMap((each) => each.picks);
      this.bays = [...new Map(picks.map((pick) => [`${pick[0]} ${pick[1]}`, pick])).values()];
    }
    Object.assign(this, { zone, route, camera: WHOLE });
    this.draw();
  }

  look({ zoom, u, v }) {
    const slack = zoom > 1 ? 0.5 - 0.25 / zoom : 0;
    this.camera = { zoom, u: clamp(u, 0.5 - slack, 0.5 + slack), v: clamp(v, 0.5 - slack, 0.5 + slack) };
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  pan(dx, dy) {
    const { zoom, u, v } = this.camera;
    this.look({ zoom, u: u - dx / this.view.spanX, v: v + dy / this.view.spanY });
  }

  // Keeps the point under the pointer in place; without one, heads for the route's picks.
  zoom(factor, pointer) {
    const { zoom, u, v } = this.camera;
    const { view, route } = this;
    const next = clamp(zoom * factor, 1, 4096);
    let [x, y] = [view.left + u * view.spanX, view.bottom - v * view.spanY];
    let pull = 1 - zoom / next;
    if (pointer) {
      const corner = this.node.getBoundingClientRect();
      [x, y] = [pointer.clientX - corner.left, pointer.clientY - corner.top];
    } else if (route && zoom === 1) {
      const [aisle, , metres] = route.picks[route.picks.length >> 1];
      [x, y, pull] = [view.x(aisle), view.y(metres), 1];
    }
    const [toU, toV] = [(x - view.left) / view.spanX, (view.bottom - y) / view.spanY];
    this.look({ zoom: next, u: u + pull * (toU - u), v: v + pull * (toV - v) });
  }

  point(index) {
    this.marker.replaceChildren(...(index === null ? [] : [drawBadge(this.route, index, this.view, "badge lit")]));
  }

  draw() {
    const { node, zone, route } = this;
    this.frame = 0;
    if (!zone || !node.clientWidth) return;
    const view = (this.view = project(zone, node.clientWidth, node.clientHeight, this.camera));
    const traffic = drawTraffic(zone, view);
    const routes = route
      ? [svg("g", { class: "faded" }, traffic), ...drawRoute(zone, route, view)]
      : [drawBays(zone, view, this.bays, "bays"), traffic];
    const layers = [drawRacks(zone, view), routes, drawLabels(zone, view)];
    this.marker = svg("g");
    node.classList.toggle("zoomed", this.camera.zoom > 1);
    node.replaceChildren(svg("g", {}, ...layers), this.marker);
  }
}
