// What the pages share. Text from the API enters a page only through `element` and textContent.
import { WORDS } from "./words.js";

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Where storage is denied or full, the page still works; it only forgets on a reload.
export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(`pickwave.${key}`));
  } catch {
    return null;
  }
}

export function remember(key, value) {
  try {
    localStorage.setItem(`pickwave.${key}`, JSON.stringify(value));
  } catch (error) {
    console.warn(error);
  }
}

let language = [recall("language"), ...navigator.languages.map((tag) => tag.slice(0, 2)), "en"].find(
  (code) => code in WORDS,
);

export function say(key, ...values) {
  const words = WORDS[language][key];
  return typeof words === "function" ? words(...values) : words;
}

export const number = (value) => Math.round(value).toLocaleString(language);
export const clock = (ms) => new Date(ms).toLocaleTimeString(language, { timeStyle: "short" });
export const zoneName = (zone) => say("zoneName", zone.area, zone.floor);
export const orderList = (shares) =>
  shares.map(({ order_id, quantity }) => (quantity > 1 ? `${order_id} ×${quantity}` : order_id)).join(", ");

export function setUpLanguage(redraw) {
  const translate = () => {
    document.documentElement.lang = language;
    for (const node of document.querySelectorAll("[data-say]")) node.textContent = say(node.dataset.say);
    for (const node of document.querySelectorAll("[data-label]")) {
      node.setAttribute("aria-label", say(node.dataset.label));
    }
    redraw();
  };
  byId("language").onclick = () => {
    language = language === "en" ? "es" : "en";
    remember("language", language);
    translate();
  };
  translate();
}

let token = recall("token");

function useToken(text) {
  token = text.trim().replace(/[^!-~]/g, "?"); // a header cannot carry the rest
  remember("token", token);
}

// A link may end in #token=..., which no request or log ever sees.
if (location.hash.startsWith("#token=")) {
  useToken(location.hash.slice("#token=".length).replace(/%[0-7][0-9a-f]/gi, decodeURIComponent));
  history.replaceState(null, "", location.pathname);
}

function askForToken() {
  const input = element("input", { type: "password", required: true, autocomplete: "current-password" });
  const form = element(
    "form",
    { method: "dialog" },
    element("h2", {}, say(token ? "tokenWrong" : "tokenNeeded")),
    element("label", {}, element("span", { className: "caption" }, say("token")), input),
    element("button", { className: "primary" }, say("continue")),
  );
  const dialog = document.body.appendChild(element("dialog", {}, form));
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      if (input.value) useToken(input.value);
      dialog.remove();
      resolve();
    };
  });
}

// A POST if there is a body. Throws if no answer came, or one that says to try again.
export async function request(path, body, controller = new AbortController()) {
  const timer = setTimeout(() => controller.abort(), 1000 * (8 + (body?.wait_seconds ?? 0)));
  try {
    const response = await fetch(`v1/${path}`, {
      method: body ? "POST" : "GET",
      body: body && JSON.stringify(body),
      headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) },
      signal: controller.signal,
    });
    if (response.status >= 500) throw new Error(`HTTP ${response.status}`);
    if (response.status !== 401) {
      return { status: response.status, answer: response.status === 204 ? null : await response.json() };
    }
  } finally {
    clearTimeout(timer);
  }
  await askForToken();
  return request(path, body);
}
