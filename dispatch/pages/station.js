// The station page: draws the session's state, and turns taps and scans into changes of it.
import { byId, element, orderList, say, setUpLanguage, zoneName } from "./common.js";
import { drawMap } from "./map.js";
import { confirmPick, keepInStep, link, mayHaveExpired, nextIndex, state, update } from "./session.js";

const DOUBLE_TAP_MS = 350;
const DOUBLE_SCAN_MS = 700;

const currentPick = () => state.claim.route.picks[nextIndex()];
const takeRoute = () => update({ asking: true, outcome: null });
let shownPick, shownZones, audio;
let lastScan = { code: "", at: 0 };

// Unchanged text is left alone, so that a screen reader does not say it again.
function write(id, text) {
  if (byId(id).textContent !== String(text)) byId(id).textContent = text;
}

function offer(id, [words, action] = []) {
  Object.assign(byId(id), { hidden: !words, onclick: action });
  write(id, words ? say(words) : "");
}

// What to show instead of a pick, if anything.
function notice() {
  const { claim, outcome } = state;
  if (claim) {
    const saving = state.releasing || nextIndex() < 0;
    if (saving) return { sign: "busy", title: "saving", text: say("savingHint") };
    return !link.online && mayHaveExpired() && { sign: "bad", title: "stop", text: say("stopHint") };
  }
  if (state.asking) {
    const back = ["cancel", () => update({ asking: false })];
    return { sign: "busy", title: "waiting", text: say("waitingHint"), back };
  }
  const summary = outcome?.units || outcome?.short ? say("summary", outcome.units, outcome.short) : "";
  if (outcome?.status.startsWith("lost")) {
    const go = ["understood", () => update({ outcome: null })];
    return { sign: "bad", title: "lost", text: `${say(outcome.status)} ${summary}`, putBack: outcome.putBack, go };
  }
  return {
    ...(outcome ? { sign: "good", title: outcome.status } : { sign: "ready", title: "ready" }),
    text: summary,
    queue: link.zones?.find(({ area, floor }) => area === state.zone.area && floor === state.zone.floor),
    go: ["takeRoute", takeRoute],
    back: ["changeZone", () => update({ zone: null, outcome: null })],
  };
}

function drawNotice({ sign, title, text, putBack = [], queue, go, back }) {
  byId("sign").className = sign;
  write("headline", say(title));
  write("explanation", text);
  write("queue", queue ? say("routesWaiting", queue.queued) : "");
  byId("put-back").hidden = !putBack.length;
  const line = ({ quantity, sku, aisle, bay, location }) =>
    location ? say("putBackAt", quantity, sku, location) : say("putBackLine", quantity, sku, aisle, bay);
  byId("put-back-list").replaceChildren(...putBack.map((pick) => element("li", {}, line(pick))));
  offer("go", go);
  offer("back", back);
}

function chooseZone({ area, floor }) {
  if (byId("name").reportValidity()) update({ name: byId("name").value.trim(), zone: { area, floor } });
}

// The buttons are rebuilt only when the zones change, so that none vanishes under a finger.
function drawSetup() {
  const zones = link.zones ?? [];
  const names = JSON.stringify(zones.map(zoneName));
  if (names !== shownZones) {
    const button = (zone) =>
      element("button", { onclick: () => chooseZone(zone) }, zoneName(zone), element("span", { className: "soft" }));
    byId("zones").replaceChildren(...zones.map(button));
    shownZones = names;
  }
  zones.forEach((zone, row) => (byId("zones").children[row].lastChild.textContent = say("routesWaiting", zone.queued)));
  byId("no-zones").hidden = link.zones?.length !== 0;
}

// The code on the rack takes the place of the bay, and of the aisle too if the code is long.
function drawPlace({ aisle, bay, location, quantity }) {
  write("aisle", aisle);
  write("bay", location || bay);
  write("bay-caption", say(location ? "location" : "bay"));
  byId("next").classList.toggle("located", Boolean(location));
  byId("next").classList.toggle("long-code", location?.length > 8);
  byId("next").classList.toggle("crowded", Boolean(location) || `${aisle}${bay}${quantity}`.length > 7);
}

function drawTotes({ orders }) {
  const totes = orders.filter((share) => share.tote).sort((a, b) => a.tote - b.tote);
  const chips = totes.map(({ tote, quantity }) => element("li", {}, `${quantity} → ${say("tote", tote)}`));
  if (byId("totes").textContent !== chips.map((chip) => chip.textContent).join("")) byId("totes").replaceChildren(...chips);
  byId("totes").hidden = !totes.length;
}

function drawPick() {
  const { route, picked } = state.claim;
  const pick = currentPick();
  const done = picked.filter((units) => units !== null).length;
  write("count", say("pickOf", done + 1, picked.length));
  Object.assign(byId("progress"), { max: picked.length, value: done });
  for (const field of ["quantity", "sku"]) write(field, pick[field]);
  drawPlace(pick);
  drawTotes(pick);
  byId("units").classList.toggle("several", pick.quantity > 1);
  byId("sku").classList.toggle("long", pick.sku.length > 15);
  write("confirm", say("confirm", pick.quantity));
  byId("shortage").disabled = pick.quantity === 0;
  byId("scan").placeholder = say("scan");
  write("distance", drawMap(byId("map"), route, picked, nextIndex()));
}

function draw() {
  const message = state.zone && notice();
  const screen = !state.zone ? "setup" : message ? "notice" : "picking";
  for (const main of document.querySelectorAll("main")) main.hidden = main.id !== screen;
  write("who", state.zone ? state.name : "Pickwave");
  write("where", state.zone ? zoneName(state.claim?.route ?? state.zone) : "");
  write("offline", link.refusal || say("offline", state.unsent.length));
  byId("offline").hidden = link.online;
  ({ setup: drawSetup, notice: drawNotice, picking: drawPick })[screen](message);
  const pick = screen === "picking" && `${state.claim.claim_id} ${nextIndex()}`;
  if (pick !== shownPick) startPick();
  shownPick = pick;
}

function startPick() {
  for (const id of ["short-dialog", "release-dialog"]) byId(id).close();
  byId("wrong").hidden = true;
  byId("scan").focus();
}

function signal(good) {
  navigator.vibrate?.(good ? 30 : [200, 80, 200]);
  audio ??= new AudioContext();
  const tone = new OscillatorNode(audio, { type: good ? "sine" : "square", frequency: good ? 1200 : 180 });
  tone.connect(new GainNode(audio, { gain: 0.15 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + (good ? 0.07 : 0.4));
}

function record(quantity) {
  confirmPick(quantity);
  for (const id of ["confirm", "go", "back"]) {
    byId(id).disabled = true;
    setTimeout(() => (byId(id).disabled = false), DOUBLE_TAP_MS);
  }
  signal(true);
}

function scanned(event) {
  event.preventDefault();
  const code = byId("scan").value.trim();
  byId("scan").value = "";
  if (!code || (code === lastScan.code && Date.now() - lastScan.at < DOUBLE_SCAN_MS)) return;
  if (code === currentPick().sku.trim()) {
    lastScan = { code, at: Date.now() };
    record(currentPick().quantity);
  } else {
    Object.assign(byId("wrong"), { hidden: false, textContent: say("wrongItem", code) });
    signal(false);
  }
}

// A scanner types wherever the focus is and ends with Enter, which must never press a button.
function steerKeys(event) {
  if (event.key === "Tab" && event.target === byId("scan") && byId("scan").value) return scanned(event);
  if (event.key === "Enter" && event.target === byId("found")) return event.preventDefault();
  const typed = event.key.length === 1 && event.key !== " " && !event.ctrlKey && !event.metaKey;
  if (!typed || event.target.matches("input")) return;
  document.activeElement.blur();
  (document.querySelector("dialog[open]") ?? byId("scan")).focus();
}

function showFound(found) {
  const pick = currentPick();
  let left = found;
  const unfilled = pick.orders.flatMap((share) => {
    const filled = Math.min(share.quantity, left);
    left -= filled;
    return filled < share.quantity ? [{ ...share, quantity: share.quantity - filled }] : [];
  });
  Object.assign(byId("found"), { value: found, max: pick.quantity - 1 });
  write("wanted", say("ofWanted", pick.quantity));
  write("unfilled", say("leftUnfilled", orderList(unfilled)));
  Object.assign(byId("fewer"), { disabled: found === 0, onclick: () => showFound(found - 1) });
  Object.assign(byId("more"), { disabled: found >= pick.quantity - 1, onclick: () => showFound(found + 1) });
  byId("report").onclick = () => byId("found").validity.valid && record(found);
}

byId("name").value = state.name;
byId("confirm").onclick = () => record(currentPick().quantity);
byId("shortage").onclick = () => {
  showFound(0);
  byId("short-dialog").showModal();
  byId("short-dialog").focus(); // not the number, which would bring up the keyboard
};
byId("found").onfocus = () => byId("found").select();
byId("found").oninput = () => byId("found").validity.valid && showFound(byId("found").valueAsNumber);
byId("give-back").onclick = () => byId("release-dialog").showModal();
byId("release").onclick = () => update({ releasing: true });
for (const id of ["short-dialog", "release-dialog"]) byId(id).onclose = () => byId("scan").focus();
byId("scanner").onsubmit = scanned;
byId("scan").oninput = () => (byId("wrong").hidden = true);
addEventListener("keydown", steerKeys);
addEventListener("resize", draw);
setUpLanguage(draw);
keepInStep(draw);
navigator.serviceWorker?.register("offline.js").catch(console.warn);
