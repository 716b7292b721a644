// Sending the queue: in order, and each entry under its own key, so that none is stored twice.
import { LAB } from "../page.js";
import { announce, drop, entriesOf, keep, photographOf } from "./storage.js";

const KEPT_MS = 7 * 86_400_000;
const TRY_LATER = [407, 408, 425, 429, 502, 503, 504, 507, 511];
export const connection = { state: "unknown" }; // Or "online", "offline", "signed-out" or "busy".

export const isUnsent = (entry) => entry.state !== "sent";
export const parentOf = (entry, entries) => entries.find((own) => own.key === entry.parent);

export function newEntry(copy, kind, body, more = {}) {
  const key = [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const { user, token, project } = copy;
  return { key, kind, body, user, token, project: project.id, projectName: project.name, madeAt: Date.now(), state: "waiting", ...more };
}

async function requestFor(entry, parent) {
  const json = (path, body) => [path, JSON.stringify(body)];
  const ofItsTest = `field-tests/${parent?.answer.record_id ?? entry.record}`;
  if (entry.kind === "test") return json("field-tests", parent ? { ...entry.body, retest_of: parent.answer.id } : entry.body);
  if (entry.kind === "count") return json("standard-counts", entry.body);
  if (entry.kind === "notes") return json("days", entry.body);
  if (entry.kind === "submit") return json(`days/${entry.body.date}/submit`, {});
  if (entry.kind === "pin") return json(`${ofItsTest}/pin`, entry.body);
  const form = new FormData();
  form.set("image", new Blob([await photographOf(entry)]), "photograph");
  return [`${ofItsTest}/photographs`, form];
}

// Gives the entry as the server leaves it, or the state of the connection if there is no answer.
async function send(entry, parent) {
  const [path, body] = await requestFor(entry, parent);
  const headers = { Authorization: `Bearer ${entry.token}`, "Idempotency-Key": entry.key };
  if (typeof body === "string") headers["Content-Type"] = "application/json";
  const signal = AbortSignal.timeout(typeof body === "string" ? 30_000 : 300_000);
  const reply = await fetch(`/api/v1/projects/${entry.project}/${path}`, { method: "POST", headers, body, signal, redirect: "error" }).catch(() => null);
  const answer = await reply?.json().catch(() => null);
  if (reply?.status === 401) return "signed-out";
  if (reply?.status === 503 && answer) return "busy";
  if (!reply || TRY_LATER.includes(reply.status) || (reply.ok && !answer)) return "offline";
  if (!reply.ok) return { ...entry, state: "refused", mistakes: answer?.detail ?? [{ field: null, message: `The server answered with error ${reply.status}.` }] };
  const { id, record_id, verdict, compaction_pct, submitted, not_submitted } = answer;
  return { ...entry, state: "sent", sentAt: Date.now(), mistakes: null, answer: { id, record_id, verdict, compaction_pct, submitted, not_submitted } };
}

// What was refused holds up only what rests on it: its retests and photographs, and the end of the day.
export function isHeldUp(entry, entries) {
  if (entry.kind !== "submit") return Boolean(entry.parent) && parentOf(entry, entries)?.state !== "sent";
  return entries.some((own) => own.project === entry.project && own.order < entry.order && isUnsent(own));
}

async function sendWaiting(user) {
  const busy = new Set();
  for (;;) {
    const entries = await entriesOf(user);
    const next = entries.find((entry) => entry.state === "waiting" && !busy.has(entry.project) && !isHeldUp(entry, entries));
    if (!next) return !busy.size;
    const outcome = await send(next, parentOf(next, entries));
    connection.state = typeof outcome === "string" ? outcome : "online";
    if (outcome === "busy") busy.add(next.project);
    else if (typeof outcome === "string") return false;
    else await keep([outcome]);
  }
}

let turn = Promise.resolve();

// One thing at a time, among all of the lab's tabs where the browser can arrange that.
export function inTurn(work) {
  const mine = turn.then(() => (navigator.locks ? navigator.locks.request(`hardpan-${LAB}`, work) : work()));
  turn = mine.catch(() => {});
  return mine;
}

// Gives whether the server answered for everything that could be sent. Call it in turn.
export async function sendQueue(user) {
  const isDone = await sendWaiting(user);
  const entries = await entriesOf(user);
  const isNeeded = (entry) => entries.some((own) => own.parent === entry.key && isUnsent(own));
  const old = entries.filter((entry) => entry.sentAt < Date.now() - KEPT_MS && !changeIn(entry) && !isNeeded(entry));
  if (old.length) await drop(old); else announce();
  return isDone;
}

// The server's result, where it is not the one that the technician last saw.
export function changeIn(entry) {
  if (entry.kind === "submit") return !entry.seen && entry.answer?.not_submitted.length ? entry.answer : null;
  if (!entry.provisional || !entry.answer) return null;
  const now = entry.latest ?? entry.answer;
  const seen = entry.seen ?? { verdict: entry.provisional.result, compaction_pct: entry.provisional.figures?.compaction_pct };
  if (entry.kind === "count" && now.verdict === "undetermined") return null; // Too little history.
  const isSame = now.verdict === seen.verdict && Number(now.compaction_pct ?? 0) === Number(seen.compaction_pct ?? 0);
  return isSame ? null : now;
}
