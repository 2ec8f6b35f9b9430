// Writes bay numbers or bin codes on a floor, as many as there is room for.

const MOST_CODES = 4_000; // with more bins in view, no code could be told from its neighbour's

// Without room on the racks, only the outer ones and a few rows are numbered.
function drawBayNumbers(scene, view) {
  const [[depth, row], { sides }] = [view.cell, scene.grid];
  const rows = scene.grid.blockRows.reduce((sum, count) => sum + count);
  const width = 5.5 * String(sides.length * rows).length + 1;
  const aisles = visibleAisles(scene, view, 0.1);
  const inner = depth >= width;
  const xOf = (side) => {
    if (inner) return aisles.map(([, x]) => x + ((2 * side - 1) * (view.pitch - depth)) / 2);
    return [side ? Math.min(view.left + view.spanX + 14, view.width - 14) : Math.max(view.left - 14, 14)];
  };
  const step = Math.max(1, roundStep(11 / row));
  const [labels, room] = [[], labelRoom()];
  for (const { front, count, before } of visibleBlocks(scene, view)) {
    const first = step * Math.max(0, Math.floor((front - view.height) / row / step));
    for (let nth = first; nth < count && front - nth * row > 0; nth += step) {
      const y = front - (nth + 0.5) * row;
      if (!room(0, y, 1, 4)) continue;
      sides.forEach(([bay, gain], side) => {
        for (const x of xOf(side)) labels.push(svg("text", { class: "code", x, y }, `${bay + gain * (before + nth)}`));
      });
    }
  }
  return labels;
}

// Bins above one another share a label. A thin line leads to the point that a bin is picked from.
function drawBinCodes(scene, view) {
  const shown = scene.bins.filter((bin) => view.shows(view.at(bin), 0));
  if (shown.length > MOST_CODES || view.cell[0] < 13) return [];
  const stacks = new Map();
  for (const bin of shown) {
    const key = `${bin[0]} ${bin[1]}`;
    stacks.set(key, { bin: stacks.get(key)?.bin ?? bin, count: (stacks.get(key)?.count ?? 0) + 1 });
  }
  const room = labelRoom();
  const labels = [...stacks.values()].flatMap(({ bin, count }) => {
    const [[x, y], text] = [view.at(bin), count > 1 ? `${bin[6]} +${count - 1}` : bin[6]];
    return room(x, y, 5.8 * Math.min(text.length, 60) + 4, 8) ? [svg("text", { class: "code", x, y }, text)] : [];
  });
  return [drawLines([...stacks.values()].map(({ bin }) => bin), view, { class: "reach" }), ...labels];
}
