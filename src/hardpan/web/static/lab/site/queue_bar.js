// On every page: the queue is sent, its state is shown, and an opened project is copied.
import { make, signedInUser } from "../page.js";
import { forgetOthers, signOut, synchronize } from "./copies.js";
import { changeIn, connection, isUnsent } from "./queue.js";
import { entriesOf, onChange } from "./storage.js";

const EVERY_MS = 15_000;
const COPY_AFTER_MS = 600_000;
const user = signedInUser();
const openProject = () => Number(document.querySelector("main").dataset.project) || null;
export const counted = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;
const WHY = { offline: "No signal. ", "signed-out": "You are signed out. ", busy: "The server is busy. " };

async function showBar() {
  const entries = await entriesOf(user);
  const [unsent, changed] = [entries.filter(isUnsent), entries.filter(changeIn)];
  const refused = unsent.filter((entry) => entry.state === "refused");
  const bar = document.querySelector("#queue-bar");
  const said = [
    unsent.length && `${counted(unsent.length, "entry", "entries")} not yet sent${refused.length ? `, ${refused.length} refused` : ""}.`,
    changed.length && `${counted(changed.length, "answer")} from the server to read.`,
  ].filter(Boolean);
  const project = "always" in bar.dataset ? openProject() : [...refused, ...changed, ...unsent][0]?.project;
  const needsAttention = refused.length || changed.length || connection.state === "signed-out";
  const words = (WHY[connection.state] ?? "") + (said.join(" ") || "Everything is sent.");
  const className = needsAttention ? "attention" : said.length ? "waiting" : "";
  bar.hidden = !project;
  if (bar.textContent !== words || bar.className !== className) {
    Object.assign(bar, { className }).replaceChildren(make("a", { href: `/projects/${project}/site/#queue` }, words));
  }
}

async function warnAndSignOut(event) {
  event.preventDefault();
  const unsent = (await entriesOf(user).catch(() => [])).filter(isUnsent).length;
  const warning = `${counted(unsent, "entry has", "entries have")} not been sent. They stay on this phone, and are sent only when you sign in here again. Sign out?`;
  if (unsent && !confirm(warning)) return;
  await signOut(user).finally(() => event.target.submit());
}

let isSending = false;

async function keepUp(ifOlderThanMs) {
  if (isSending) return;
  isSending = true;
  await synchronize(user, openProject(), { ifOlderThanMs }).finally(() => { isSending = false; });
}

onChange(showBar);
document.addEventListener("submit", (event) => "signOut" in event.target.dataset && warnAndSignOut(event));
document.addEventListener("htmx:afterSettle", ({ detail }) => detail.requestConfig.verb === "post" && keepUp(0));
document.addEventListener("visibilitychange", () => document.hidden || keepUp(COPY_AFTER_MS));
addEventListener("online", () => keepUp(0));
setInterval(() => document.hidden || keepUp(connection.state === "online" ? COPY_AFTER_MS : 0), EVERY_MS);
// A page that came from the phone's own cache says nothing of who is signed in now.
const isOnSite = "always" in document.querySelector("#queue-bar").dataset;
(isOnSite ? Promise.resolve() : forgetOthers(user)).then(showBar).then(() => keepUp(isOnSite ? 0 : 30_000));
