// Draws routes on their floor.

// One path for each of a few levels of traffic, darker and wider for more passes.
function drawTraffic(zone, view) {
  const levels = Array.from({ length: 12 }, () => []);
  for (const stretch of zone.traffic) {
    levels[Math.round(((levels.length - 1) * Math.log(stretch[4])) / Math.log(mostPasses(zone)))].push(stretch);
  }
  const widest = clamp(0.4 * view.pitch, 2, 8);
  const paths = levels.map((stretches, level) => {
    const share = level / (levels.length - 1);
    const colour = `color-mix(in oklab, var(--busy) ${percent(share)}, var(--quiet))`;
    return drawLines(stretches, view, { style: `stroke:${colour}`, "stroke-width": widest * (0.3 + 0.7 * share) });
  });
  return svg("g", { class: "traffic" }, paths);
}

const mostPasses = (zone) => Math.max(2, zone.traffic.at(-1)?.[4] ?? 0);

// The line keeps to the right of its aisle, so that the way out and the way back both show.
function drawWalk(route, view) {
  const aside = clamp(0.07 * view.pitch, 1.6, 5);
  const points = route.walk.map(view.at).filter((point, index, all) => `${point}` !== `${all[index - 1]}`);
  const headings = points.slice(1).map(([x, y], leg) => {
    const [dx, dy] = [x - points[leg][0], y - points[leg][1]];
    return [dx / Math.hypot(dx, dy), dy / Math.hypot(dx, dy)];
  });
  const corners = [];
  let arrows = "";
  headings.forEach(([dx, dy], leg) => {
    const shifted = ([x, y], [ex, ey] = [dx, dy]) => {
      const straight = 1 + dx * ex + dy * ey;
      if (straight < 0.5) return [x - aside * dy, y + aside * dx];
      return [x - (aside * (dy + ey)) / straight, y + (aside * (dx + ex)) / straight];
    };
    const [from, to] = [shifted(points[leg], headings[leg - 1]), shifted(points[leg + 1], headings[leg + 1])];
    corners.push(from, to);
    if (Math.hypot(to[0] - from[0], to[1] - from[1]) < 52) return;
    arrows += arrowhead([0.7 * from[0] + 0.3 * to[0], 0.7 * from[1] + 0.3 * to[1]], [dx, dy], 4.5);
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
  route.picks.forEach((pick, index) => {
    const [cx, cy] = view.at(pick.point);
    if (!view.shows([cx, cy])) return;
    dots.push(svg("circle", { class: "stop", cx, cy, r: 3.5 }));
    if (taken.some(([x, y]) => Math.hypot(x - cx, y - cy) < 19)) return;
    taken.push([cx, cy]);
    badges.push(drawBadge(route, index, view, "badge"));
  });
  return [...dots, ...badges];
}

function drawBadge(route, index, view, kind) {
  const at = { class: kind, transform: `translate(${view.at(route.picks[index].point)})` };
  return svg("g", at, svg("circle", { r: index < 99 ? 9 : 12 }), svg("text", {}, `${index + 1}`));
}

// One route, over the zone's traffic if that is given.
const drawRoute = (zone, route, view, traffic = []) => [
  drawGround(zone, view),
  svg("g", { class: "faded" }, traffic),
  drawShelves(route.picks.map((pick) => pick.shelf), view, "bays own"),
  drawWalk(route, view),
  drawLabels(zone, view),
  drawStops(route, view),
];

function drawZone(zone, route, view) {
  if (route) return drawRoute(zone, route, view, drawTraffic(zone, view));
  zone.shelves ??= zone.routes.flatMap((each) => each.picks.map((pick) => pick.shelf));
  return [drawGround(zone, view), drawShelves(zone.shelves, view, "bays"), drawTraffic(zone, view), drawLabels(zone, view)];
}
