// The site page: which part of it is shown, and keeping that up to date.
import "../lab.js";
import { all, signedInUser } from "../page.js";
import { synchronize } from "./copies.js";
import { refreshCountForm, showCountForm } from "./count_form.js";
import { showDayForm } from "./day_form.js";
import { refreshFailures, refreshQueue, refreshResult, refreshStatus } from "./lists.js";
import { leavePlan, refreshPlan } from "./plan.js";
import { PROJECT, clock, countsSince, known, load, tests } from "./project.js";
import { loadQueue, saveQueue } from "./queue_file.js";
import { countHold } from "./standard_counts.js";
import { onChange } from "./storage.js";
import { gaugeOfTheDay, refreshTestForm, showTestForm, stopLocating } from "./test_form.js";

const FORMS = { test: showTestForm, count: showCountForm, day: showDayForm };
const part = (name) => document.querySelector(`[data-${name}]`);
let isShown = false;
let isUntouched = !location.hash; // Until then, a newer copy may change where the day begins.

function whereToBegin() {
  const gauge = gaugeOfTheDay();
  const isReady = gauge ? !countHold(known.copy.rules, gauge, clock().date, countsSince()) : !known.copy.rules.gauges.length;
  return isReady ? "test" : "count";
}

function route() {
  if (!known.copy) return;
  if (!location.hash) history.replaceState(null, "", `#${whereToBegin()}`);
  const [name, which] = location.hash.slice(1).split("=");
  const refused = name === "correct" && known.entries.find((entry) => entry.key === which && entry.state === "refused");
  const view = refused ? refused.kind.replace("notes", "day") : name;
  if (!all("main > section").some((own) => own.id === view)) return location.replace("#queue");
  const entry = known.entries.find((own) => own.key === which);
  const original = name === "test" && which && tests().find((test) => test.key === which || (test.record_id && test.record_id === (entry?.answer?.record_id ?? Number(which))));
  if (name === "test" && which && !original) return location.replace("#failures");
  all("main > section").forEach((section) => { section.hidden = section.id !== view; });
  all(".site-tabs a").forEach((tab) => { tab.ariaCurrent = tab.hash === `#${view}` ? "page" : null; });
  if (view !== "test") stopLocating();
  if (view !== "plan") leavePlan();
  scrollTo(0, 0);
  isShown = true;
  FORMS[view]?.({ original: original || undefined, refused: refused || undefined });
  refresh();
  if (view === "result") part("result").querySelector(".primary")?.focus({ preventScroll: true });
}

function refresh() {
  const [name, which] = location.hash.slice(1).split("=");
  [refreshStatus, refreshFailures, refreshTestForm, refreshCountForm].forEach((own) => own());
  ({ result: refreshResult, plan: refreshPlan, queue: refreshQueue })[name]?.(which);
}

async function reload() {
  await load();
  part("loading").hidden = Boolean(known.copy);
  if (!known.copy) return;
  const beginsElsewhere = isUntouched && location.hash !== `#${whereToBegin()}`;
  if (beginsElsewhere) history.replaceState(null, "", `#${whereToBegin()}`);
  (isShown && !beginsElsewhere ? refresh : route)();
}

onChange(reload);
["pointerdown", "input", "hashchange"].forEach((event) => addEventListener(event, () => { isUntouched = false; }));
addEventListener("hashchange", route);
setInterval(() => known.copy && refreshStatus(), 30_000);
part("send").addEventListener("click", () => synchronize(signedInUser(), PROJECT));
part("save-queue").addEventListener("click", saveQueue);
part("load-queue").addEventListener("change", async ({ target }) => {
  Object.assign(part("loaded"), { textContent: await loadQueue(target.files[0]), hidden: false });
  target.value = "";
  synchronize(signedInUser(), PROJECT);
});
reload().catch(() => { part("no-storage").hidden = false; });
