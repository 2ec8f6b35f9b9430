// A service worker, so that the station page also reloads without a connection. The network comes first.
const SCRIPTS = ["common", "grid-view", "map", "session", "shapes", "station", "walkway-view", "words"];
const FILES = ["base.css", "icon.svg", "station.css", ...SCRIPTS.map((name) => `${name}.js`)];
const URLS = ["./", ...FILES.map((name) => `pages/${name}`)].map((path) => new URL(path, location).href);
const CACHE = "pickwave-station";
const PATIENCE_MS = 3000;

async function freshOrKept(request) {
  const cache = await caches.open(CACHE);
  const kept = await cache.match(request);
  try {
    const fresh = await fetch(request.url, kept && { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (!fresh.ok) return kept ?? fresh;
    await cache.put(request, fresh.clone());
    return fresh;
  } catch {
    return kept ?? Response.error();
  }
}

addEventListener("install", (event) => {
  skipWaiting();
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(URLS)));
});

addEventListener("fetch", (event) => {
  if (URLS.includes(event.request.url)) event.respondWith(freshOrKept(event.request));
});
