// What the site page shows: a result, the outstanding failures, the queue, and the copy's age.
import { button, make, signedInUser } from "../page.js";
import { canWorkOffline, synchronize } from "./copies.js";
import { askForPin } from "./plan.js";
import { PROJECT, clock, known, nameOf, resultOf, tests } from "./project.js";
import { changeIn, connection, isHeldUp, isUnsent, newEntry, parentOf } from "./queue.js";
import { counted } from "./queue_bar.js";
import { drop, keep } from "./storage.js";

const WORDS = { pass: "Pass", fail: "Fail", undetermined: "On hold", unjudged: "To be judged", void: "Void" };
const part = (name) => document.querySelector(`[data-${name}]`);
const link = (words, href, className = "button") => make("a", { href, className }, words);
const wordFor = (verdict, isProvisional) => (isProvisional && verdict !== "unjudged" ? `Provisional ${verdict}` : WORDS[verdict]);
const badge = (verdict, isProvisional) => make("span", { className: `badge ${verdict === "unjudged" ? "undetermined" : verdict}` }, wordFor(verdict, isProvisional));
const send = () => synchronize(signedInUser(), PROJECT);
const retestLink = (test) => `#test=${test.key ?? test.record_id}`;

// An unchanged list is left alone, so that a finger or a keyboard keeps its place in it.
function show(place, children) {
  const fresh = make("div", {}, children);
  if (fresh.innerHTML !== place.innerHTML) place.replaceChildren(...fresh.childNodes);
}

function titleOf(entry) {
  const test = parentOf(entry, known.everyEntry);
  return {
    test: () => `${nameOf(entry)}, ${entry.body.location}`,
    count: () => `Standard count of ${entry.body.gauge}`,
    notes: () => `Notes of ${entry.body.date}`,
    submit: () => `${entry.body.date}, for review`,
    pin: () => `Pin${test ? ` of ${nameOf(test)}` : ""}`,
    photograph: () => `Photograph${test ? ` of ${nameOf(test)}` : ""}`,
  }[entry.kind]();
}

function notice(entry) {
  const now = changeIn(entry);
  if (!now) return null;
  const was = entry.seen ?? { verdict: entry.provisional?.result, compaction_pct: entry.provisional?.figures?.compaction_pct };
  const said = ({ verdict, compaction_pct: percent }) => WORDS[verdict].toLowerCase() + (percent ? ` at ${percent} %` : "");
  const words = entry.kind === "submit" ? `Not submitted: ${now.not_submitted.join(" ")}` : `It was ${said(was)} on this phone. The server's result is ${said(now)}.`;
  return make("div", { className: "message error changed" }, make("p", {}, make("b", {}, `${titleOf(entry)}. `), words),
    button("I have read this", () => keep([{ ...entry, seen: { verdict: now.verdict, compaction_pct: now.compaction_pct } }])));
}

function figuresOf(figures) {
  const { unit } = known.copy;
  const reference = `${figures.reference_dry_density} ${unit}${figures.reference_optimum_pct ? ` at ${figures.reference_optimum_pct} %` : ""}`;
  const facts = [
    ["Dry density", `${figures.dry_density} ${unit}`],
    ["Moisture content", `${figures.water_content_pct} %`],
    [figures.oversize_pct && known.copy.rules.basis === "total" ? `Maximum, with ${figures.oversize_pct} % rock` : "Maximum", reference],
  ];
  return make("dl", { className: "facts" }, facts.map(([name, value]) => make("div", {}, make("dt", {}, name), make("dd", {}, value))));
}

export function refreshResult(key) {
  const entry = known.entries.find((own) => own.key === key);
  if (!entry) return location.replace("#test");
  if (entry.state === "refused") return location.replace(`#correct=${key}`);
  const [verdict, isProvisional, isTest] = [resultOf(entry), isUnsent(entry), entry.kind === "test"];
  const { provisional, latest } = entry;
  const isAsShown = isProvisional || (!changeIn(entry) && !entry.seen);
  const percent = isAsShown ? provisional.figures?.compaction_pct : latest?.compaction_pct ?? entry.answer.compaction_pct;
  const test = isTest && tests().find((own) => own.key === key || (own.record_id && own.record_id === entry.answer?.record_id));
  const word = !isTest && verdict === "undetermined" ? "Not judged" : wordFor(verdict, isProvisional);
  const place = (pin) => keep([newEntry(known.copy, "pin", pin, { parent: key, record: entry.answer?.record_id })]).then(() => { send(); });
  show(part("result"), [
    make("h1", {}, titleOf(entry)),
    make("div", { className: `card verdict ${verdict}${isProvisional ? " provisional" : ""}` },
      make("p", { className: "word" }, word, percent && make("span", {}, `${percent} %`)),
      (isAsShown ? provisional.reasons : latest?.reasons ?? []).map((words) => make("p", { className: "why" }, words)),
      make("p", {}, isProvisional ? "The server has not seen it yet. Its result will stand." : "This is the server's result."),
      notice(entry),
      make("div", { className: "actions big" },
        test?.is_open && link("Retest", retestLink(test)),
        !isTest && verdict === "fail" ? link("Count again", "#count", "button primary") : link(isTest ? "Next test" : "Go on to the tests", "#test", "button primary")),
      isAsShown && provisional.figures?.dry_density && figuresOf(provisional.figures),
      make("div", { className: "actions" },
        test && known.copy.plans.length > 0 && button(test.pin ? "Move its pin" : "Pin it on the plan", () => askForPin(test.pin, place)),
        entry.answer && link("Open its record", `/records/${entry.answer.record_id}/`))),
  ]);
}

export function refreshFailures() {
  const open = tests().filter((test) => test.is_open).reverse();
  const row = (test) => make("li", {},
    make("div", { className: "grow" }, make("p", {}, make("b", {}, test.name), " ", badge(test.verdict, test.isProvisional)), make("p", {}, `${test.readings.location ?? ""} · ${test.readings.date ?? ""}`)),
    Object.assign(link("Retest", retestLink(test)), { ariaLabel: `Retest ${test.name}` }));
  show(part("failures"), open.length ? open.map(row) : [make("li", {}, "No failure is outstanding.")]);
  part("more-failures").hidden = !known.copy.has_more_failures;
  part("failure-count").textContent = open.length || "";
  const rows = (things) => things.map(({ name, said }) => make("li", {}, make("b", {}, name), make("span", { className: "grow" }, said)));
  show(part("proctors"), rows(known.copy.proctors));
  show(part("zones"), rows(known.copy.zones));
}

async function discard(entry) {
  const own = known.everyEntry.filter((other) => other === entry || other.parent === entry.key);
  if (!confirm(`Discard this for good? ${titleOf(entry)}. The server does not have it.`)) return;
  const mistakes = [{ field: "retest_of", message: "The test that this repeats was discarded. Save it as a test of its own, or name another." }];
  await keep(own.filter((other) => other !== entry && other.kind === "test").map((retest) => ({ ...retest, parent: undefined, state: "refused", mistakes })));
  await drop(own.filter((other) => other === entry || other.kind !== "test"));
  send();
}

function queued(entry) {
  const isRefused = entry.state === "refused";
  const isHere = entry.project === PROJECT;
  const state = isRefused ? "Refused" : !isUnsent(entry) ? "Sent" : isHeldUp(entry, known.everyEntry) ? "Waiting for an earlier entry" : "Waiting";
  const title = entry.provisional && isHere && !isRefused ? link(titleOf(entry), `#result=${entry.key}`, "") : make("b", {}, titleOf(entry));
  const submitted = entry.answer?.submitted && ` · ${counted(entry.answer.submitted.length, "test")} submitted`;
  return make("li", {}, make("div", { className: "grow" },
    make("p", {}, title, " ", entry.provisional && !isRefused && !(entry.kind === "count" && resultOf(entry) === "undetermined") && badge(resultOf(entry), isUnsent(entry))),
    make("p", { className: isRefused ? "mistake" : "" }, `${state} · ${Object.values(clock(entry.madeAt)).join(" ")}`, !isHere && ` · ${entry.projectName}`, submitted),
    isRefused && [
      make("p", {}, entry.mistakes.map((own) => own.message).join(" ")),
      make("div", { className: "actions" },
        ["test", "count", "notes"].includes(entry.kind) && link("Correct it", `/projects/${entry.project}/site/#correct=${entry.key}`, "button primary"),
        button("Send again", () => keep([{ ...entry, state: "waiting" }]).then(send)),
        button("Discard", () => discard(entry))),
    ]));
}

export function refreshQueue() {
  const unsent = known.everyEntry.filter(isUnsent);
  const sent = known.entries.filter((entry) => !isUnsent(entry) && !["pin", "photograph"].includes(entry.kind)).reverse();
  show(part("notices"), known.everyEntry.map(notice));
  show(part("unsent"), unsent.length ? unsent.map(queued) : [make("li", {}, "Nothing is waiting.")]);
  show(part("sent"), sent.length ? sent.map(queued) : [make("li", {}, "Nothing has been sent from this phone in the last week.")]);
}

export function refreshStatus() {
  const { copy, copies } = known;
  const minutes = Math.floor((Date.now() - copy.madeAt) / 60_000);
  const age = minutes < 1 ? "a moment" : minutes < 120 ? counted(minutes, "minute") : minutes < 2880 ? counted(Math.floor(minutes / 60), "hour") : counted(Math.floor(minutes / 1440), "day");
  part("age").textContent = canWorkOffline && !copy.isWhole ? "Copying the project to this phone…" : `This phone's copy is from ${age} ago.`;
  part("no-worker").hidden = canWorkOffline;
  part("signed-out").hidden = connection.state !== "signed-out";
  const others = copies.filter((own) => own !== copy);
  part("others").hidden = !others.length;
  show(part("others").lastElementChild, others.map((own) => make("li", {}, link(own.project.name, own.page, ""))));
}
