// Walkways to scale: the whole route if it fits, and otherwise the way to the next pick.
import { arrowheads, range, shape } from "./shapes.js";

const MARGIN = 20;
const PIXELS_A_METRE = { least: 5, readable: 8, near: 14, most: 24 };

// The scale and the middle at which the points fill the map.
function fit(points, width, height) {
  const [[left, right], [low, high]] = ["x", "y"].map((axis) => range(points.map((point) => point[axis])));
  const scale = Math.min((width - 2 * MARGIN) / (right - left), (height - 2 * MARGIN) / (high - low), PIXELS_A_METRE.most);
  return { scale, x: (left + right) / 2, y: (low + high) / 2 };
}

// A leg that is too long to show whole is cut at its beginning.
function cameraFor(path, leg, width, height) {
  const whole = fit(path, width, height);
  if (whole.scale >= PIXELS_A_METRE.readable) return whole;
  const [near, target] = [fit(leg, width, height), leg.at(-1)];
  const scale = Math.min(Math.max(near.scale, PIXELS_A_METRE.least), PIXELS_A_METRE.near);
  const toward = (axis, pixels) => {
    const slack = Math.max(pixels / 2 - 2 * MARGIN, 0) / scale;
    return Math.min(target[axis] + slack, Math.max(target[axis] - slack, near[axis]));
  };
  return { scale, x: toward("x", width), y: toward("y", height) };
}

// Each aisle's number stands where the aisle comes into view, the picker's own first.
function aisleNumbers(ways, current, { width, height }) {
  const labels = [];
  for (const { aisle, ends } of [...ways].sort((a, b) => (b.aisle === current) - (a.aisle === current))) {
    if (aisle === null || labels.some((label) => label.aisle === aisle)) continue;
    const [[x1, y1], [x2, y2]] = [...ends].sort((a, b) => a[0] - b[0] + b[1] - a[1]);
    const length = Math.hypot(x2 - x1, y2 - y1);
    for (let along = -13; along < Math.min(length, 50_000); along += 4) {
      const [x, y] = [x1 + (along * (x2 - x1)) / length, y1 + (along * (y2 - y1)) / length];
      if (x < 9 || y < 9 || x > width - 9 || y > height - 7) continue;
      const room = 8 + 7 * String(aisle).length;
      if (labels.every((label) => Math.abs(label.x - x) > room || Math.abs(label.y - y) > 12)) labels.push({ aisle, x, y });
      break;
    }
  }
  return labels.map(({ aisle, x, y }) => shape("text", { class: aisle === current ? "aisle now" : "aisle", x, y: y + 4 }, aisle));
}

export function walkwayView(walkways, path, leg, pick, width, height) {
  const camera = cameraFor(path, leg, width, height);
  const at = ({ x, y }) => [width / 2 + (x - camera.x) * camera.scale, height / 2 - (y - camera.y) * camera.scale];
  const view = { width, height, at };
  const ways = walkways.map(({ x1, y1, x2, y2, one_way: oneWay, aisle = null }) => ({
    ends: [at({ x: x1, y: y1 }), at({ x: x2, y: y2 })],
    oneWay,
    aisle,
  }));
  const lines = ways.map(({ ends }) => `M${ends[0]}L${ends[1]}`);
  const arrows = ways.map(({ ends, oneWay }) => (oneWay ? arrowheads(...ends, 3, 70, view) : ""));
  const ground = [
    shape("path", { class: "walkway", d: lines.join(""), "stroke-width": Math.min(1.4 * camera.scale, 14) }),
    shape("path", { class: "one-way", d: arrows.join("") }),
  ];
  return { ...view, ground, labels: aisleNumbers(ways, pick.aisle, view) };
}
