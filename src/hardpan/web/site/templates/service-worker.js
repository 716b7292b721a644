// Opens the site page when the server cannot. The pages fill the cache: see site/copies.js.
const CACHE = "hardpan-site";
const SITE_PAGE = /^\/projects\/\d+\/site\/$/;
const PATIENCE_MS = 4000; // One bar of signal must not keep the roller waiting.

const cached = async (url) => (await caches.open(CACHE)).match(url, { ignoreVary: true, ignoreSearch: true });

async function sitePage(request) {
  const copy = await cached(request.url);
  if (!copy) return otherPage(request);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const reply = await Promise.race([fetch(request).catch(() => null), late]);
  return reply?.ok || [403, 404].includes(reply?.status) ? reply : copy;
}

async function otherPage(request) {
  const reply = await fetch(request).catch(() => null);
  if (reply && ![502, 504].includes(reply.status)) return reply;
  const pages = (await (await caches.open(CACHE)).keys()).map((own) => new URL(own.url).pathname).filter((path) => SITE_PAGE.test(path));
  const asked = new URL(request.url);
  const page = pages.find((path) => asked.pathname.startsWith(path.replace("site/", ""))) ?? pages.at(-1);
  if (page) return Response.redirect(new URL(page, asked).href);
  const words = "There is no connection, and no project has been copied to this phone. Open a project once while there is a signal.";
  return reply ?? new Response(words, { status: 503, headers: { "Content-Type": "text/plain; charset=utf-8" } });
}

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  const path = new URL(request.url).pathname;
  if (request.method !== "GET") return;
  if (/^\/static\/site\/|\/plans\/\d+\/picture\/$/.test(path)) event.respondWith(cached(request.url).then((copy) => copy ?? fetch(request)));
  else if (request.mode === "navigate") event.respondWith(SITE_PAGE.test(path) ? sitePage(request) : otherPage(request));
});
