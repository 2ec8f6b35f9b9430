// A route's picks, as the panel beside the map and as a sheet of paper.

const SHEET_MAP = { width: 700, height: 250 };

const ordersOf = (shares) => shares.map(([order, units]) => (units > 1 ? `${order} ×${units}` : order)).join(", ");
const cell = (tag, text, kind = "") => html(tag, { class: kind }, `${text}`);

function routeFacts(route) {
  const time = route.seconds ? [`about ${Math.max(1, Math.round(route.seconds / 60))} min`] : [];
  return [`${number(route.metres)} m`, counted(route.units, "unit"), ...time].join(" · ");
}

function load(name, used, limit, unit) {
  const text = `${number(used)} of ${number(limit)} ${unit}`;
  return html("div", { class: "load" }, html("span", {}, name), meter(Math.min(1, used / limit)), html("span", {}, text));
}

function pickTable(route, lastHeaders, lastCells) {
  const head = html("tr", {}, ["#", "Aisle", "Bay"].map((name) => cell("th", name, "n")), lastHeaders);
  const rows = route.picks.map((pick, index) => {
    const place = [index + 1, pick[0], pick[1]].map((value) => cell("td", value, "n"));
    return html("tr", {}, place, lastCells(...pick.slice(3)));
  });
  return html("table", {}, html("thead", {}, head), html("tbody", {}, rows));
}

function routePanel(zone, route, { point, print, matches }) {
  const { cart } = zone.layout;
  const table = pickTable(route, [cell("th", "SKU and orders"), cell("th", "Qty", "n")], (sku, units, shares) => [
    html("td", {}, cell("bdi", sku), cell("small", ordersOf(shares))),
    cell("td", units, "n"),
  ]);
  [...table.tBodies[0].rows].forEach((row, index) => {
    row.classList.toggle("match", matches(route.picks[index]));
    row.addEventListener("pointerenter", () => point(index));
    row.addEventListener("pointerleave", () => point(null));
  });
  const button = html("button", { id: "print-one" }, "Print");
  button.addEventListener("click", print);
  return [
    html("div", { class: "row" }, html("h2", {}, route.id), button),
    html("p", { class: "muted" }, routeFacts(route)),
    load("Volume", route.litres, cart.volume_l * cart.fill, "l"),
    load("Weight", route.kilos, cart.max_weight_kg, "kg"),
    html("div", { class: "scroll" }, table),
  ];
}

function zonePanel(zone) {
  const { aisles, block_rows: blocks, cart } = zone.layout;
  const facts = {
    Distance: `${number(zone.metres)} m`,
    Routes: number(zone.routes.length),
    "Mean route": `${number(zone.metres / zone.routes.length)} m`,
    "Units a cart": number(zone.units / zone.routes.length),
    "Mean fill": percent(zone.fill),
    Floor: `${counted(aisles, "aisle")}, ${counted(blocks.length, "block")}`,
    Cart: `${number(cart.volume_l * cart.fill)} l usable, ${number(cart.max_weight_kg)} kg`,
  };
  const rows = Object.entries(facts).map(([name, value]) => html("tr", {}, cell("td", name, "muted"), cell("td", value, "n")));
  return [
    html("div", { class: "row" }, html("h2", {}, "All routes")),
    html("p", { class: "muted" }, "Thicker lines are walked more often. Choose a route to see its walk and picks."),
    html("table", {}, html("tbody", {}, rows)),
  ];
}

function pickSheet(zone, route) {
  const view = project(zone, SHEET_MAP.width, SHEET_MAP.height);
  const frame = { viewBox: `0 0 ${view.width} ${view.height}` };
  const headers = [cell("th", "SKU"), cell("th", "Qty", "n"), cell("th", "Orders"), cell("th", "Picked")];
  const cells = (sku, units, shares) => [cell("td", sku, "sku"), cell("td", units, "n"), cell("td", ordersOf(shares)), cell("td", "", "tick")];
  return html(
    "article",
    { class: "sheet" },
    html("h2", {}, `Route ${route.id}`),
    html("p", {}, `${zone.name} · ${routeFacts(route)} · ${number(route.litres)} l · ${number(route.kilos)} kg`),
    svg("svg", frame, drawRacks(zone, view), drawRoute(zone, route, view), drawLabels(zone, view)),
    pickTable(route, headers, cells),
  );
}
