// A station's state, and the one loop that brings the dispatcher up to date with it.
// Picks are saved on the device first and sent in order, so neither a reload nor an outage loses one.
import { recall, remember, request } from "./common.js";

const LONG_POLL_SECONDS = 25;
const RETRY_MS = 1500;

export const state = {
  name: `cart-${Math.random().toString(36).slice(2, 6)}`,
  zone: null,
  asking: false,
  claim: null, // the dispatcher's answer, with `picked` kept up to date on this device
  unsent: [], // indexes of the picks that the dispatcher has not acknowledged
  releasing: false,
  heardAt: 0, // when the last request that renewed the lease was sent
  outcome: null, // how the last route ended
  ...recall("station"),
};
export const link = { online: true, zones: null, refusal: "" };

let changed, wake, poll;
let nextCheck = 0;

export function update(changes) {
  Object.assign(state, changes);
  remember("station", state);
  if (!state.asking) poll?.abort();
  wake?.();
  changed();
}

export const nextIndex = () => state.claim.picked.indexOf(null);
export const mayHaveExpired = () => Date.now() - state.heardAt > 1000 * state.claim.lease_seconds;

export function confirmPick(quantity) {
  const index = nextIndex();
  state.claim.picked[index] = quantity;
  update({ unsent: [...state.unsent, index] });
}

function end(status, recorded) {
  const { route, picked } = state.claim;
  const outcome = { status, units: 0, short: 0, putBack: [] };
  route.picks.forEach((pick, index) => {
    if (recorded[index] !== null) {
      outcome.units += recorded[index];
      outcome.short += pick.quantity - recorded[index];
    } else if (picked[index]) {
      outcome.putBack.push({ ...pick, quantity: picked[index] });
    }
  });
  nextCheck = 0;
  update({ claim: null, unsent: [], releasing: false, outcome });
}

// Sends a request about the claim, and ends the route if the answer says that it is over.
async function tell(action, body = {}) {
  const [claimId, sentAt] = [state.claim.claim_id, Date.now()];
  const { status, answer } = await request(`claims/${claimId}/${action}`, body);
  const { claim } = state;
  if (claim?.claim_id !== claimId) return; // another tab has moved on
  const acknowledged = claim.picked.map((units, index) => (state.unsent.includes(index) ? null : units));
  if (answer.code === "unknown_claim" || status === 410) {
    const lost = answer.code === "released" ? "lostReleased" : "lostExpired";
    return end(lost, answer.picked ?? acknowledged);
  }
  if (status === 409) claim.picked[body.index] = answer.picked[body.index];
  else if (status !== 200) throw new Error((link.refusal = answer.detail));
  if (answer.status === "completed") return end("complete", claim.picked);
  if (answer.status === "released") return end("givenBack", acknowledged);
  nextCheck = sentAt + Math.min(10_000, 250 * claim.lease_seconds);
  update({ heardAt: sentAt, unsent: state.unsent.filter((index) => index !== body.index) });
}

async function askForRoute() {
  poll = new AbortController();
  const body = { station_id: state.name, ...state.zone, wait_seconds: link.online ? LONG_POLL_SECONDS : 0 };
  try {
    const { status, answer } = await request("claims", body, poll);
    if (status === 200) {
      navigator.vibrate?.(150);
      update({ claim: answer, asking: false, outcome: null, heardAt: Date.now() });
    } else if (status !== 204) throw new Error((link.refusal = answer.detail));
  } catch (error) {
    if (state.asking) throw error; // otherwise the picker cancelled
  }
}

async function listZones() {
  const { status, answer } = await request("zones");
  if (status !== 200) throw new Error((link.refusal = answer.detail));
  link.zones = answer;
  nextCheck = Date.now() + 2000;
}

function nextStep() {
  const due = !link.online || Date.now() >= nextCheck;
  if (!state.claim) return state.asking ? askForRoute : due && listZones;
  const [index] = state.unsent;
  if (index !== undefined) return () => tell("picks", { index, quantity: state.claim.picked[index] });
  if (state.releasing) return () => tell("release");
  return due && (() => tell("heartbeat"));
}

const nap = (ms) =>
  new Promise((resolve) => {
    wake = resolve;
    setTimeout(resolve, ms);
  });

export async function keepInStep(onChange) {
  changed = onChange;
  addEventListener("online", () => wake?.());
  // Another tab of this browser is the same station.
  addEventListener("storage", (event) => {
    if (event.key !== "pickwave.station") return;
    Object.assign(state, recall("station"));
    changed();
  });
  for (;;) {
    const step = nextStep();
    if (step) {
      try {
        await step();
        Object.assign(link, { online: true, refusal: "" });
      } catch {
        link.online = false;
      }
      changed();
    }
    if (!step || !link.online) await nap(step ? RETRY_MS : 250);
  }
}
