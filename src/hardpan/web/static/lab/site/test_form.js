// The field form on site.
import { positionOf, setMoistureUnit } from "../boxes.js";
import { restoreDraft } from "../drafts.js";
import { LAB, make, signedInUser, tell, withStorage } from "../page.js";
import { typed } from "./exact.js";
import { askForPin } from "./plan.js";
import { PROJECT, clock, countsSince, known, since } from "./project.js";
import { judgeTest } from "./provisional.js";
import { newEntry } from "./queue.js";
import { boxOf, clear, corrected, enqueue, keepDateCurrent, offer, onSubmit, setValues, showMistakes, usualMistakes, valuesOf } from "./site_forms.js";
import { countHold } from "./standard_counts.js";

const form = document.querySelector("#test form");
const part = (name) => document.querySelector(`#test [data-${name}]`);
const FRESH_POSITION_MS = 60_000;
const LOCATES = `hardpan ${LAB} ${signedInUser()} records position`;
let work = null; // What the form holds beside its boxes: the test that it repeats, its pin and photographs.
let fix = null;
let watch = null;

const only = (readings, headers) => Object.fromEntries(Object.entries(readings ?? {}).filter(([header]) => headers.includes(header)));
const lastReadings = () => known.entries.findLast((entry) => entry.kind === "test")?.body ?? known.copy.last_test;

export function gaugeOfTheDay() {
  const counted = known.everyEntry.findLast((entry) => entry.kind === "count" || entry.body.gauge)?.body.gauge;
  const { gauges } = known.copy.rules;
  return counted ?? lastReadings()?.gauge ?? (gauges.length === 1 ? gauges[0].name : "");
}

function start(original, refused) {
  const { remembered, of_the_place: ofThePlace, rules } = known.copy;
  const last = lastReadings();
  // "Sta 12+50" leaves "Sta ", so that the next place takes only its number.
  const stem = original || refused ? "" : (last?.location ?? "").match(/^[^\d]+(?=\d)/)?.[0] ?? "";
  const readings = original ? only(original.readings, [...remembered, ...ofThePlace]) : { ...only(last, remembered), location: stem };
  work = { original, refused, stem, pin: original?.pin, photographs: [] };
  form.dataset.draft = `site test ${PROJECT} ${original?.name ?? refused?.key ?? ""}`;
  clear(form, refused?.body ?? { ...readings, gauge: gaugeOfTheDay(), retest_of: original && !original.key ? original.name : "" });
  setMoistureUnit(part("unit-of"), rules.headers.moisture in (refused?.body ?? last ?? {}) ? rules.headers.moisture : "water_content_pct");
}

export function showTestForm({ original, refused } = {}) {
  const isSame = work && work.original?.name === original?.name && work.refused?.key === refused?.key;
  refreshTestForm();
  if (!isSame) {
    start(original, refused);
    restoreDraft(form, () => start(original, refused));
    if (refused) showMistakes(form, refused.mistakes);
  }
  keepDateCurrent(form);
  for (const list of ["zone", "proctor_id", "gauge"].map((header) => boxOf(form, header))) {
    if (!list.value && list.length === 2 && !refused) list.selectedIndex = 1;
  }
  document.querySelector("#test h1").textContent = original ? `Retest of ${original.name}` : "New field test";
  refreshTestForm();
  locate();
  if (!isSame && !refused) boxOf(form, original ? known.copy.rules.headers.wet : "location").focus();
}

export function refreshTestForm() {
  const { rules, proctors, plans } = known.copy;
  offer(boxOf(form, "zone"), rules.zones.map(({ name }) => [name, name]));
  offer(boxOf(form, "proctor_id"), proctors.map(({ name, label }) => [name, label]));
  offer(boxOf(form, "gauge"), rules.gauges.map(({ name }) => [name, name]));
  const { gauge, date } = valuesOf(form);
  const hold = gauge && countHold(rules, gauge, date, countsSince());
  Object.assign(part("count-hold"), { hidden: !hold }).firstElementChild.textContent = hold || "";
  part("pin").hidden = !plans.length;
  part("pin").textContent = work?.pin ? "Move its pin" : "Pin it on the plan";
  part("photographs").replaceChildren(...(work?.photographs ?? []).map((own, at) => make("li", {}, `Photograph ${at + 1} `,
    make("button", { type: "button", ariaLabel: `Remove photograph ${at + 1}`, onclick() { work.photographs.splice(at, 1); refreshTestForm(); } }, "Remove"))));
}

function locate() {
  const isWanted = part("locates").checked && location.hash.startsWith("#test");
  if (!isWanted || watch !== null) return;
  const say = (words) => { part("position").textContent = words; };
  const failed = () => say("The phone gave no position. It needs your permission, and HTTPS.");
  if (!navigator.geolocation) return failed();
  say("Finding the position…");
  watch = navigator.geolocation.watchPosition(({ coords }) => {
    fix = { at: Date.now(), position: positionOf(coords) };
    say(`Known to within ${fix.position.position_accuracy_m} m.`);
  }, failed, { enableHighAccuracy: true, maximumAge: 0 });
}

// The receiver is switched off between tests, and no test takes the last one's position.
export function stopLocating() {
  if (watch !== null) navigator.geolocation.clearWatch(watch);
  [watch, fix, part("position").textContent] = [null, null, ""];
}

function mistakesIn(values, isByVolume) {
  const { rules, unit } = known.copy;
  const { wet, moisture } = rules.headers;
  const isDisplayed = !isByVolume && Object.keys(values).every((header) => rules.understood.includes(header));
  const found = usualMistakes(values, ["location", "date", "zone", "proctor_id", ...isByVolume ? [] : ["gauge"], ...isDisplayed ? [wet] : []]);
  const say = (field, message) => found.push({ field, message });
  if (values.location && values.location === work.stem.trim()) say("location", "Finish the location.");
  if (isDisplayed && !values[moisture] && !values.water_content_pct && !values.sample_id) say(part("unit-of").value, "This is needed, unless a sample is taken.");
  for (const header of [wet, moisture, "water_content_pct"].filter((own) => own in values)) {
    const number = typed(values[header], { hasThreePlaces: true });
    const couldBeThousands = rules.step === "1" && /^\d[.,]\d{3}$/.test(values[header]);
    if (!number) say(header, "This is not a number.");
    else if (header === wet && !couldBeThousands && !number.isWithin(rules.soil)) say(header, `No soil has a density of ${values[header]} ${unit}.`);
  }
  return found;
}

async function save() {
  await work.reading;
  keepDateCurrent(form);
  const { copy } = known;
  const body = valuesOf(form);
  const isByVolume = copy.reference_methods.includes(body.method) || copy.by_volume.some((header) => header in body);
  if (showMistakes(form, mistakesIn(body, isByVolume))) return;
  // These were remembered from the last test, and are not of a sand cone.
  if (isByVolume) ["gauge", copy.rules.headers.depth].forEach((header) => delete body[header]);
  const isNow = body.date === clock().date && !work.refused;
  if (isNow) body.time ??= clock().time;
  if (isNow && !body.latitude && fix && Date.now() - fix.at < FRESH_POSITION_MS) Object.assign(body, fix.position);
  const provisional = judgeTest(copy.rules, body, countsSince(), since("test").map((entry) => entry.body));
  const test = corrected(work.refused, newEntry(copy, "test", body, { provisional, parent: work.original?.key }));
  const others = work.photographs.map((bytes) => newEntry(copy, "photograph", {}, { bytes, parent: test.key }));
  if (work.pin) others.unshift(newEntry(copy, "pin", work.pin, { parent: test.key }));
  if (!await enqueue(form, [test, ...others])) return;
  work = null;
  location.hash = `result=${test.key}`;
}

onSubmit(form, save);
form.addEventListener("change", ({ target }) => ["gauge", "date"].includes(target.name) && refreshTestForm());
part("pin").addEventListener("click", () => askForPin(work.pin, (pin) => { work.pin = pin; }));
part("locates").checked = Boolean(withStorage((store) => store.getItem(LOCATES)));
part("locates").addEventListener("change", ({ target }) => {
  withStorage((store) => store.setItem(LOCATES, target.checked ? "yes" : ""));
  stopLocating();
  locate();
});
part("camera").addEventListener("change", async ({ target }) => {
  const [files, { photographs }] = [[...target.files], work];
  const most = known.copy.most_photograph_bytes;
  if (files.some((file) => file.size > most)) tell(form, "error", `A photograph may be ${most / 1e6} MB at most.`);
  // The bytes, not the file: a phone may delete a picture that it has lent.
  const reading = Promise.all(files.filter((file) => file.size <= most).map((file) => file.arrayBuffer()));
  work.reading = reading.then((read) => { photographs.push(...read); target.value = ""; refreshTestForm(); });
});
