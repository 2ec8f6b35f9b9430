// A grid, front at the bottom, cut to the part that a route visits and stretched to fill the map.
import { range, shape } from "./shapes.js";

const MARGIN = { side: 10, top: 14, bottom: 26 };
const MOST_RACKS = 1500;

function crossAisles({ cross_aisle_width_m: gap, bay_length_m: bay, block_rows: blocks }) {
  const crosses = [0];
  for (const rows of blocks) crosses.push(crosses.at(-1) + gap + rows * bay);
  return crosses;
}

function racks(crosses, gap, view) {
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

// Without a layout, x counts aisles from 0 and y counts rows. A depot far outside is drawn at the edge.
export function gridView(layout, path, pick, width, height) {
  const crosses = layout ? crossAisles(layout) : [];
  const within = (value, low, high) => (layout ? Math.min(high, Math.max(low, value)) : value);
  const aisleOf = ({ x }) => within(x / (layout?.aisle_spacing_m ?? 1) + 1, 0.5, layout?.aisles + 0.5);
  const depthOf = ({ y }) => within(y, 0, crosses.at(-1));
  const [[least, most], [near, far]] = [range(path.map(aisleOf).map(Math.round)), range(path.map(depthOf))];
  const first = Math.max(least - 1, 1);
  const last = Math.min(Math.max(most + 1, first + 4), layout?.aisles ?? Infinity);
  const low = crosses.findLast((y) => y <= near + 1e-6) ?? near - 1;
  const high = crosses.find((y) => y >= far - 1e-6 && y > low) ?? far + 1;
  const pitch = (width - 2 * MARGIN.side) / (last - first + 1);
  const scale = (height - MARGIN.top - MARGIN.bottom) / (high - low);
  const x = (aisle) => MARGIN.side + (aisle - first + 0.5) * pitch;
  const view = { first, last, low, high, pitch, height, x, y: (metres) => MARGIN.top + (high - metres) * scale };
  const ground = [...racks(crosses, layout?.cross_aisle_width_m, view), ...aisleNumbers(view, pick.aisle)];
  return { width, height, ground, at: (point) => [x(aisleOf(point)), view.y(depthOf(point))] };
}
