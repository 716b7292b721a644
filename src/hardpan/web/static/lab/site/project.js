// The project as the phone knows it: the server's copy, and what has been entered since.
import { signedInUser } from "../page.js";
import { isUnsent, parentOf } from "./queue.js";
import { allCopies, entriesOf } from "./storage.js";

export const known = { copy: null, copies: [], everyEntry: [], entries: [] };
export const PROJECT = Number(document.querySelector("main").dataset.project);

export async function load() {
  const user = signedInUser();
  const [copies, everyEntry] = await Promise.all([allCopies(), entriesOf(user)]);
  known.copies = copies.filter((own) => own.user === user);
  known.copy = known.copies.find((own) => own.project.id === PROJECT);
  Object.assign(known, { everyEntry, entries: everyEntry.filter((entry) => entry.project === PROJECT) });
}

// By the project's clock, wherever the phone thinks that it is.
export function clock(at = Date.now()) {
  const options = { year: "numeric", month: "2-digit", day: "2-digit", hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
  const parts = new Intl.DateTimeFormat("en", { ...options, timeZone: known.copy.project.time_zone }).formatToParts(at);
  const { year, month, day, hour, minute } = Object.fromEntries(parts.map(({ type, value }) => [type, value]));
  return { date: `${year}-${month}-${day}`, time: `${hour}:${minute}` };
}

const isSinceTheCopy = (entry) => entry.state === "waiting" || entry.sentAt >= known.copy.madeAt;
export const since = (kind) => known.entries.filter((entry) => entry.kind === kind && isSinceTheCopy(entry));

// A gauge's counts serve every project.
export const countsSince = () => known.everyEntry.filter((entry) => entry.kind === "count" && isSinceTheCopy(entry)).map((entry) => entry.body);

export const resultOf = (entry) => (entry.latest ?? entry.answer)?.verdict ?? entry.provisional.result;

// The server numbers a test when it arrives, so two phones cannot give the same number.
export function nameOf(entry) {
  return entry.latest?.name ?? entry.answer?.id ?? entry.body.test_id ?? `Test at ${entry.body.time}`;
}

function asTest(entry) {
  const parent = parentOf(entry, known.entries);
  const pin = known.entries.findLast((own) => own.kind === "pin" && own.parent === entry.key)?.body;
  return {
    key: entry.key, record_id: entry.answer?.record_id, name: nameOf(entry), readings: entry.body, verdict: resultOf(entry), pin,
    isProvisional: isUnsent(entry), retestOfKey: entry.parent, retestOfName: parent ? parent.answer && nameOf(parent) : entry.body.retest_of,
  };
}

// Every test that the phone knows, oldest first. `is_open` is whether it still needs a retest.
export function tests() {
  const fresh = since("test").map(asTest);
  const every = [...known.copy.tests.map((test) => ({ ...test })), ...fresh];
  for (const pin of since("pin")) Object.assign(every.find((test) => test.record_id && test.record_id === pin.record) ?? {}, { pin: pin.body });
  for (const test of fresh) test.is_open = test.verdict !== "pass";
  for (const test of every.toReversed().filter((own) => own.key && !own.is_open)) {
    const first = every.find((own) => (own.key && own.key === test.retestOfKey) || own.name === test.retestOfName);
    if (first) first.is_open = false;
    for (let earlier = first; earlier && !earlier.key && earlier.readings.retest_of;) {
      earlier = every.find((own) => own.is_open && own.name === earlier.readings.retest_of);
      if (earlier) earlier.is_open = false;
    }
  }
  return every;
}
