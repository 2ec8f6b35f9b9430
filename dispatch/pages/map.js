// Draws a route on its floor, front at the bottom, cut to the part that the route visits.
import { number, say } from "./common.js";

const MARGIN = { side: 10, top: 14, bottom: 26 };
const MOST_RACKS = 1500;

function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

// Places are {aisle, y}, with y in metres from the front cross aisle.
function floorOf(layout) {
  const { cross_aisle_width_m: gap, bay_length_m: bay, block_rows: blocks } = layout;
  const crosses = [0];
  for (const rows of blocks) crosses.push(crosses.at(-1) + gap + rows * bay);
  const place = (pick) => {
    const row = Math.ceil(pick.bay / 2);
    let block = 0;
    for (let passed = blocks[0]; passed < row; passed += blocks[block]) block += 1;
    return { aisle: pick.aisle, y: (block + 0.5) * gap + (row - 0.5) * bay };
  };
  const depot = { aisle: layout.depot?.aisle ?? 1, y: crosses[layout.depot?.cross_aisle ?? 0] };
  return { crosses, gap, place, depot };
}

function leg(from, to, crosses) {
  if (from.aisle === to.aisle || !crosses.length) return [from, to];
  const detour = (y) => Math.abs(from.y - y) + Math.abs(to.y - y);
  const y = crosses.reduce((best, cross) => (detour(cross) < detour(best) - 1e-9 ? cross : best));
  return [from, { aisle: from.aisle, y }, { aisle: to.aisle, y }, to];
}

// Leg i ends at pick i. Without a layout there is no depot, and legs are straight.
function walkOf(route) {
  const floor = route.layout && floorOf(route.layout);
  const stops = route.picks.map(floor?.place ?? ((pick) => ({ aisle: pick.aisle, y: Math.ceil(pick.bay / 2) })));
  const visits = [floor?.depot ?? stops[0], ...stops, floor?.depot ?? stops.at(-1)];
  const legs = visits.slice(1).map((to, index) => leg(visits[index], to, floor?.crosses ?? []));
  return { floor, stops, legs };
}

function viewOf(walk, aisles, width, height) {
  const points = walk.legs.flat();
  const extreme = (pick, key) => points.reduce((best, point) => pick(best, point[key]), points[0][key]);
  const first = Math.max(extreme(Math.min, "aisle") - 1, 1);
  const last = Math.min(Math.max(extreme(Math.max, "aisle") + 1, first + 4), aisles ?? Infinity);
  const [near, far] = [extreme(Math.min, "y"), extreme(Math.max, "y")];
  const low = walk.floor?.crosses.findLast((y) => y <= near) ?? near - 1;
  const high = walk.floor?.crosses.find((y) => y >= far) ?? far + 1;
  const pitch = (width - 2 * MARGIN.side) / (last - first + 1);
  const scale = (height - MARGIN.top - MARGIN.bottom) / (high - low);
  const x = (aisle) => MARGIN.side + (aisle - first + 0.5) * pitch;
  return { first, last, low, high, pitch, height, x, y: (metres) => MARGIN.top + (high - metres) * scale };
}

function racks({ crosses, gap }, view) {
  const shown = crosses.filter((y) => y >= view.low && y <= view.high);
  const lane = Math.min(view.pitch * 0.45, 20);
  const drawEach = view.pitch >= 3 && shown.length * (view.last - view.first) < MOST_RACKS;
  const [left, right] = [view.x(view.first - 0.5), view.x(view.last + 0.5)];
  const spans = drawEach ? [] : [[left, right]];
  for (let aisle = view.first; drawEach && aisle <= view.last + 1; aisle += 1) {
    spans.push([Math.max(view.x(aisle - 1) + lane / 2, left), Math.min(view.x(aisle) - lane / 2, right)]);
  }
  return shown.slice(1).flatMap((back, block) => {
    const y = view.y(back - gap / 2);
    const height = view.y(shown[block] + gap / 2) - y;
    return spans.map(([x, end]) => shape("rect", { class: "rack", x, y, width: end - x, height, rx: 2 }));
  });
}

function aisleNumbers(view, current) {
  const room = 12 + 7 * String(view.last).length;
  const step = Math.ceil(room / view.pitch);
  const labels = [];
  for (let aisle = current - step * Math.floor((current - view.first) / step); aisle <= view.last; aisle += step) {
    const place = { x: view.x(aisle), y: view.height - 6 };
    labels.push(shape("text", { class: aisle === current ? "aisle now" : "aisle", ...place }, aisle));
  }
  return labels;
}

function metresLeft(route, legs) {
  const { aisle_spacing_m: spacing, depot } = route.layout;
  let metres = (depot?.offset_m ?? 0) * (legs.length > route.picks.length ? 2 : 1);
  legs.flat().reduce((from, to) => {
    metres += Math.abs(to.aisle - from.aisle) * spacing + Math.abs(to.y - from.y);
    return to;
  });
  return metres;
}

// Draws into `svg`, and returns a caption.
export function drawMap(svg, route, picked, current) {
  const walk = walkOf(route);
  const { width, height } = svg.getBoundingClientRect();
  const view = viewOf(walk, route.layout?.aisles, Math.max(width, 60), Math.max(height, 60));
  const at = (place) => ({ cx: view.x(place.aisle), cy: view.y(place.y) });
  const line = (legs, kind) =>
    shape("polyline", { class: kind, points: legs.flat().map((place) => Object.values(at(place))).join(" ") });
  const dot = (stop, index) =>
    shape("circle", { class: picked[index] === null ? "stop" : "stop done", r: 3.5, ...at(stop) });
  const depot = walk.floor && at(walk.floor.depot);
  svg.replaceChildren(
    ...(walk.floor ? racks(walk.floor, view) : []),
    ...aisleNumbers(view, route.picks[current].aisle),
    line(walk.legs.slice(0, current), "walk done"),
    line(walk.legs.slice(current + 1), "walk later"),
    line([walk.legs[current]], "walk now"),
    ...(depot ? [shape("rect", { class: "depot", x: depot.cx - 6, y: depot.cy - 6, width: 12, height: 12, rx: 3 })] : []),
    ...walk.stops.map(dot),
    shape("circle", { class: "target", r: 8, ...at(walk.stops[current]) }),
  );
  return walk.floor ? say("metres", number(metresLeft(route, walk.legs.slice(current)))) : say("sketch");
}
