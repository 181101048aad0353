// Keeps the site for use offline. offline.ts defines BUILD above this text.
// A new version takes over only once the old one's tabs are closed, so an open tab never loses a file that it needs.

const PREFIX = `bagproof ${self.registration.scope} `;
const CACHE = PREFIX + BUILD.version;

self.addEventListener("install", (event) => {
  // Of these only the page has no hash in its name, so only it can be stale in the browser's own cache.
  const requests = BUILD.files.map((file) => new Request(file, { cache: file === "./" ? "no-cache" : "default" }));
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(requests)));
});

self.addEventListener("activate", (event) => {
  event.waitUntil(dropOldVersions().then(() => self.clients.claim()));
});

self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(self.registration.scope)) return;
  // Other pages of the same host may share the folder.
  const isThePage = /^(index\.html)?([?#]|$)/.test(request.url.slice(self.registration.scope.length));
  if (request.mode !== "navigate") event.respondWith(keptFile(request));
  else if (isThePage) event.respondWith(newestPage(request));
});

async function dropOldVersions() {
  const old = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(old.map((name) => caches.delete(name)));
}

async function newestPage(request) {
  try {
    return await fetch(request);
  } catch {
    return (await caches.match("./", { cacheName: CACHE, ignoreVary: true })) ?? Response.error();
  }
}

async function keptFile(request) {
  const cache = await caches.open(CACHE);
  const kept = await cache.match(request, { ignoreVary: true });
  if (kept) return kept;
  const response = await fetch(request);
  // A full disk costs only the offline copy.
  if (response.ok && request.url.includes("/assets/")) cache.put(request, response.clone()).catch(() => {});
  return response;
}
