// Ties a layout's map, its findings and the search for a bin together.

const BATCH = 50; // findings of one kind listed at a time
const CLOSE_PIXELS = 64;

const scenes = JSON.parse(byId("data").textContent);
const state = { scene: null, mark: null };
const map = new FloorMap(byId("map"), drawLayout);

const binInWords = ([, , , , aisle, bay, code]) => `${code}: aisle ${aisle}, bay ${bay}`;

function drawLayout(view) {
  const { scene, mark } = state;
  const marks = scene.findings.map(([, fault, each]) => {
    const points = each.map(([, point]) => point).filter(Boolean);
    return drawShelves(points, view, fault ? "fault" : "slip", 5);
  });
  const [cx, cy] = mark ? view.at(mark) : [];
  return [
    drawGround(scene, view),
    marks.reverse(),
    (scene.grid ? drawBayNumbers : drawBinCodes)(scene, view),
    drawLabels(scene, view),
    mark ? [svg("circle", { class: "mark", cx, cy, r: 0.75 * Math.max(...view.cell, 16) })] : [],
  ];
}

function goTo(point) {
  state.mark = point;
  if (point) map.closeUp(point, CLOSE_PIXELS);
  else map.draw();
}

function findingList([kind, fault, each]) {
  const [list, more] = [html("ul"), html("button", {}, "Show more")];
  const item = ([text, point]) => {
    const line = html(point ? "button" : "span", {}, text);
    if (point) line.addEventListener("click", () => goTo(point));
    return html("li", {}, line);
  };
  const extend = () => {
    fill(list, {}, each.slice(list.children.length, 2 * list.children.length + BATCH).map(item));
    more.hidden = list.children.length === each.length;
  };
  more.addEventListener("click", extend);
  extend();
  return html("section", {}, html("h2", { class: fault ? "bad" : "warn" }, `${kind} (${number(each.length)})`), list, more);
}

function show(scene) {
  Object.assign(state, { scene, mark: null });
  const [x0, y0, x1, y1] = scene.bounds;
  byId("floor-name").textContent = scene.name;
  byId("facts").replaceChildren(factTable({ Floor: scene.words, Size: `about ${number(Math.round(x1 - x0))} × ${number(Math.round(y1 - y0))} m`, Cart: scene.cart }));
  byId("findings").replaceChildren(...scene.findings.map(findingList));
  Object.assign(byId("search"), { hidden: !scene.bins, value: "" });
  byId("found").textContent = "";
  map.show(scene);
}

function search() {
  const query = byId("search").value.trim().toLowerCase();
  const found = query ? state.scene.bins.filter((bin) => bin[6].toLowerCase().includes(query)) : [];
  const best = found.find((bin) => bin[6].toLowerCase() === query) ?? found[0];
  const others = found.length > 1 ? `, and ${number(found.length - 1)} more` : "";
  byId("found").textContent = best ? binInWords(best) + others : query && "No such bin";
  goTo(best);
}

function nameBinsUnder(pointer) {
  const [[px, py], { view }] = [map.pixelsOf(pointer), map];
  const reach = view.cell[0] / 2;
  if (pointer.buttons || reach < 2) return;
  const under = (state.scene.bins ?? []).filter(([x, y]) => Math.abs(view.x(x) - px) < reach && Math.abs(view.y(y) - py) < reach);
  byId("pointed").textContent = under.length ? `Aisle ${under[0][4]}: ${under.slice(0, 12).map((bin) => bin[6]).join(", ")}` : "";
}

const zoneName = ({ name, findings }) => (findings.length ? `${name} ⚠` : name);
fill(byId("zone"), {}, scenes.map((scene) => html("option", {}, zoneName(scene)))).hidden = scenes.length === 1;
byId("zone").addEventListener("change", () => show(scenes[byId("zone").selectedIndex]));
byId("search").addEventListener("input", search);
byId("map").addEventListener("pointermove", nameBinsUnder);
show(scenes[0]);
