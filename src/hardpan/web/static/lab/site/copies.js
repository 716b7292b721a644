// The phone's copy of a project: its data, its page, and the files that the page needs.
import { LAB, withStorage } from "../page.js";
import { connection, inTurn, isUnsent, sendQueue } from "./queue.js";
import { allCopies, announce, drop, dropCopy, entriesOf, keep, keepCopy } from "./storage.js";

export const canWorkOffline = "serviceWorker" in navigator;
const CACHE = "hardpan-site"; // The service worker reads it.
const get = (url) => fetch(url, { redirect: "manual", signal: AbortSignal.timeout(60_000) });

async function cacheFiles(copy) {
  await navigator.serviceWorker.register("/service-worker.js");
  await navigator.serviceWorker.ready;
  const cache = await caches.open(CACHE);
  // The page comes last, so that it is never there without its scripts.
  for (const url of [...copy.files, ...copy.plans.map((plan) => plan.url), copy.page]) {
    if (url !== copy.page && await cache.match(url, { ignoreVary: true })) continue;
    const reply = await get(url);
    if (!reply.ok) throw new Error(`${url} could not be fetched`);
    await cache.put(url, reply);
  }
  navigator.storage?.persist?.();
}

async function forget(project) {
  await dropCopy(project);
  const cache = canWorkOffline && await caches.open(CACHE);
  for (const request of cache ? await cache.keys() : []) {
    if (new URL(request.url).pathname.startsWith(`/projects/${project}/`)) await cache.delete(request);
  }
}

// A result can change after it is sent, as when its oven sample is dry.
async function noteLatest(copy) {
  const tests = new Map(copy.tests.map((test) => [test.record_id, test]));
  const sent = (await entriesOf(copy.user)).filter((entry) => entry.kind === "test" && tests.has(entry.answer?.record_id));
  await keep(sent.map((entry) => ({ ...entry, latest: tests.get(entry.answer.record_id) })));
}

async function refresh(project) {
  const askedAt = Date.now();
  const reply = await get(`/projects/${project}/site/copy.json`);
  if (reply.type === "opaqueredirect") return "signed-out";
  if ([403, 404].includes(reply.status)) return forget(project).then(() => "online");
  if (!reply.ok) return reply.status === 503 ? "busy" : "offline";
  const copy = { ...await reply.json(), madeAt: askedAt };
  await forgetOthers(copy.user);
  await keepCopy({ ...copy, isWhole: (await allCopies()).some((own) => own.project.id === project && own.isWhole) });
  await noteLatest(copy);
  if (canWorkOffline) await cacheFiles(copy).then(() => keepCopy({ ...copy, isWhole: true }));
  return "online";
}

// The queue goes first: a copy must not hold a standard count that the queue still thinks unsent.
export const synchronize = (user, project, { ifOlderThanMs = 0 } = {}) => inTurn(async () => {
  if (!await sendQueue(user) || !project) return;
  const copy = (await allCopies()).find((own) => own.project.id === project);
  const hasSentSince = (await entriesOf(user)).some((entry) => entry.sentAt > copy?.madeAt);
  if (copy && !hasSentSince && Date.now() - copy.madeAt < ifOlderThanMs) return;
  connection.state = await refresh(project).catch(() => "offline");
  announce();
});

export async function forgetOthers(user) {
  for (const copy of await allCopies()) if (copy.user !== user) await forget(copy.project.id);
}

// What is not yet sent stays, for when the same person signs in again.
export async function signOut(user) {
  await forgetOthers(null);
  if (canWorkOffline) await caches.delete(CACHE);
  const entries = await entriesOf(user);
  await drop(entries.filter((entry) => !isUnsent(entry) && !entries.some((own) => isUnsent(own) && own.parent === entry.key)));
  withStorage((store) => Object.keys(store).filter((key) => key.startsWith(`hardpan ${LAB} ${user} `)).forEach((key) => store.removeItem(key)));
}
