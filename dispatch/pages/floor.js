// The supervisor's view, read anew every two seconds.
import { byId, clock, element, number, orderList, request, say, setUpLanguage, zoneName } from "./common.js";

const REFRESH_MS = 2000;
let floor;

const sum = (rows, key) => rows.reduce((total, row) => total + row[key], 0);
const outOf = (part, whole) => `${number(part)} / ${number(whole)}`;
const marked = (text, urgent) => element("span", { className: urgent ? "attention" : "" }, text);

function duration(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (minutes < 1) return `${Math.floor(seconds)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

function meter(label, whole, parts) {
  const bars = Object.entries(parts).map(([className, value]) => {
    const bar = element("span", { className });
    bar.style.width = `${(100 * value) / (whole || 1)}%`;
    return bar;
  });
  return element("div", { className: "meter" }, element("span", { className: "track" }, ...bars), label);
}

// Each column is its heading's key in words.js, a function of the row, and optionally a class.
function drawTable(id, rows, columns) {
  const box = byId(id);
  const selection = getSelection();
  if (box.matches(":active") || (!selection.isCollapsed && box.contains(selection.anchorNode))) return;
  if (!rows.length) return box.replaceChildren(element("p", { className: "soft" }, say("nothing")));
  const line = (tag, content) =>
    element("tr", {}, ...columns.map(([key, cell, className = ""]) => element(tag, { className }, content(key, cell))));
  const head = element("thead", {}, line("th", (key) => (key ? say(key) : "")));
  const body = element("tbody", {}, ...rows.map((row) => line("td", (_, cell) => cell(row))));
  const focused = document.activeElement.id;
  box.replaceChildren(element("table", {}, head, body));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

function drawFigures({ zones, waves }) {
  const figures = {
    queuedRoutes: number(sum(zones, "queued")),
    longestWait: duration(Math.max(0, ...zones.map((zone) => zone.oldest_seconds))),
    stationsPicking: number(sum(zones, "picking")),
    stationsWaiting: number(sum(zones, "waiting")),
    unitsShort: number(sum(waves, "short_units")),
  };
  const tile = ([key, value]) =>
    element("p", { className: "card" }, element("span", { className: "caption" }, say(key)), element("b", {}, value));
  byId("figures").replaceChildren(...Object.entries(figures).map(tile));
}

function drawZones({ zones }) {
  const longest = Math.max(...zones.map((zone) => zone.queued));
  drawTable("zones", zones, [
    ["zone", zoneName],
    ["routes", ({ queued }) => meter(number(queued), longest, { queued })],
    ["units", (zone) => number(zone.queued_units), "figure"],
    ["longestWait", (zone) => (zone.queued ? duration(zone.oldest_seconds) : "–"), "figure"],
    ["picking", (zone) => marked(number(zone.picking), zone.queued && !zone.picking), "figure"],
    ["inLine", (zone) => number(zone.waiting), "figure"],
  ]);
}

function drawWaves({ waves }) {
  const isOpen = (wave) => wave.completed_routes < wave.routes;
  const units = ({ units, picked_units: done, short_units: short }) => meter(outOf(done, units), units, { done, short });
  drawTable("waves", [...waves.filter(isOpen), ...waves.filter((wave) => !isOpen(wave)).reverse()], [
    ["wave", (wave) => wave.wave_id],
    ["published", (wave) => clock(wave.published_ms)],
    ["units", units],
    ["routes", (wave) => outOf(wave.completed_routes, wave.routes), "figure"],
    ["short", (wave) => marked(number(wave.short_units), wave.short_units), "figure"],
  ]);
}

async function release(station) {
  if (!confirm(say("releaseQuestion", station.station_id))) return;
  await request(`claims/${station.claim_id}/release`, {}).catch(console.warn);
  await refresh();
}

function drawStations({ stations, lease_seconds }) {
  const name = ({ station_id, silent_seconds: silence }) => {
    const flag = element("span", { className: "flag" }, say("silent", duration(silence)));
    return element("span", {}, station_id, silence > lease_seconds / 3 ? flag : "");
  };
  const button = (station) =>
    element("button", { id: station.claim_id, className: "quiet", onclick: () => release(station) }, say("release"));
  const byName = (a, b) => a.station_id.localeCompare(b.station_id, undefined, { numeric: true });
  drawTable("stations", stations.sort(byName), [
    ["station", name],
    ["zone", zoneName],
    ["route", (station) => station.route_id],
    ["picks", ({ confirmed: done, picks }) => meter(outOf(done, picks), picks, { done })],
    ["lastPick", (station) => duration(station.idle_seconds), "figure"],
    ["", button, "figure"],
  ]);
}

function drawShortPicks({ short_picks }) {
  drawTable("short-picks", short_picks, [
    ["sku", (pick) => pick.sku, "code"],
    ["place", (pick) => (pick.location ? `${zoneName(pick)}, ${pick.location}` : say("placeName", zoneName(pick), pick.aisle, pick.bay))],
    ["found", (pick) => outOf(pick.quantity, pick.wanted)],
    ["unfilledOrders", (pick) => orderList(pick.unfilled)],
    ["wave", (pick) => pick.wave_id],
    ["station", (pick) => pick.station_id],
    ["time", (pick) => clock(pick.timestamp_ms), "figure"],
  ]);
}

function draw() {
  if (!floor) return;
  for (const part of [drawFigures, drawZones, drawWaves, drawStations, drawShortPicks]) part(floor);
}

async function refresh() {
  const { status, answer } = await request("floor").catch(() => ({}));
  byId("stale").hidden = status === 200;
  if (status === 200) floor = answer;
  draw();
}

async function keepFresh() {
  if (!document.hidden) await refresh();
  setTimeout(keepFresh, REFRESH_MS);
}

setUpLanguage(draw);
keepFresh();
