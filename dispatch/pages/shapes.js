// What the station's maps are drawn with. Points here are [x, y] in pixels.

export function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

export const range = (values) => values.reduce(([low, high], n) => [Math.min(low, n), Math.max(high, n)], [Infinity, -Infinity]);

// Arrowheads along a line, about `apart` pixels from each other, where the map shows them.
export function arrowheads([x1, y1], [x2, y2], size, apart, view) {
  const length = Math.hypot(x2 - x1, y2 - y1);
  const count = length < 5 * size ? 0 : Math.min(Math.ceil(length / apart), 500);
  const [dx, dy] = [(size * (x2 - x1)) / length, (size * (y2 - y1)) / length];
  let heads = "";
  for (let nth = 0.5; nth < count; nth += 1) {
    const [x, y] = [x1 + (nth * (x2 - x1)) / count, y1 + (nth * (y2 - y1)) / count];
    if (x < 0 || y < 0 || x > view.width || y > view.height) continue;
    heads += `M${x + dx} ${y + dy}L${x - dx - dy} ${y - dy + dx}L${x - dx + dy} ${y - dy - dx}z`;
  }
  return heads;
}
