// A route's picks, as the panel beside the map and as a sheet of paper.

const SHEET_MAP = { width: 700, height: 250 };

const shareOf = ([order, units, tote]) => `${order}${units > 1 ? ` ×${units}` : ""}${tote ? ` → tote\u00a0${tote}` : ""}`;
const ordersOf = (shares) => shares.map(shareOf).join(", ");

function routeFacts(route) {
  const time = route.seconds ? [`about ${Math.max(1, Math.round(route.seconds / 60))} min`] : [];
  return [`${number(route.metres)} m`, counted(route.units, "unit"), ...time].join(" · ");
}

function load([name, used, limit, unit]) {
  const text = `${number(used)} of ${number(limit)} ${unit}`;
  return html("div", { class: "load" }, html("span", {}, name), meter(Math.min(1, used / limit)), html("span", {}, text));
}

// Where the picks have the code on the rack, that takes the place of the bay.
function pickTable(route, lastHeaders, lastCells) {
  const located = route.picks.some((pick) => pick.location);
  const head = html("tr", {}, cell("th", "#", "n"), cell("th", "Aisle", "n"), located ? cell("th", "Location") : cell("th", "Bay", "n"), lastHeaders);
  const rows = route.picks.map((pick, index) => {
    const place = located ? cell("td", pick.location ?? `bay ${pick.bay}`, "location") : cell("td", pick.bay, "n");
    return html("tr", {}, cell("td", index + 1, "n"), cell("td", pick.aisle, "n"), place, lastCells(pick));
  });
  return html("table", {}, html("thead", {}, head), html("tbody", {}, rows));
}

// Which order each tote is for, if the cart has totes.
function toteList(route) {
  const orders = new Map(route.picks.flatMap((pick) => pick.shares.map(([order, , tote]) => [tote, order])));
  const totes = [...orders].filter(([tote]) => tote).sort(([a], [b]) => a - b);
  return html("p", { class: "totes" }, totes.map(([tote, order]) => html("span", {}, html("b", {}, `Tote ${tote}`), ` ${order}`)));
}

function routePanel(route, { point, print, matches }) {
  const table = pickTable(route, [cell("th", "SKU and orders"), cell("th", "Qty", "n")], ({ sku, units, shares }) => [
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
    ...route.loads.map(load),
    html("div", { class: "scroll" }, table),
  ];
}

function zonePanel(zone) {
  const facts = {
    Distance: `${number(zone.metres)} m`,
    Routes: number(zone.routes.length),
    "Mean route": `${number(zone.metres / zone.routes.length)} m`,
    "Units a cart": number(zone.units / zone.routes.length),
    "Mean fill": percent(zone.fill),
    Floor: zone.words,
    Cart: zone.cart,
  };
  return [
    html("div", { class: "row" }, html("h2", {}, "All routes")),
    html("p", { class: "muted" }, "Thicker lines are walked more often. Choose a route to see its walk and picks."),
    factTable(facts),
  ];
}

function pickSheet(zone, route) {
  const view = project(zone, SHEET_MAP.width, SHEET_MAP.height);
  const frame = { viewBox: `0 0 ${view.width} ${view.height}` };
  const headers = [cell("th", "SKU"), cell("th", "Qty", "n"), cell("th", "Orders"), cell("th", "Picked")];
  const cells = ({ sku, units, shares }) => [cell("td", sku, "sku"), cell("td", units, "n"), cell("td", ordersOf(shares)), cell("td", "", "tick")];
  const loads = route.loads.filter(([name]) => name !== "Units").map(([, used, , unit]) => `${number(used)} ${unit}`);
  return html(
    "article",
    { class: "sheet" },
    html("h2", {}, `Route ${route.id}`),
    html("p", {}, [zone.name, routeFacts(route), ...loads].join(" · ")),
    svg("svg", frame, ...drawRoute(zone, route, view)),
    toteList(route),
    pickTable(route, headers, cells),
  );
}
