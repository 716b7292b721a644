// What the three forms on site share: reading them, and putting a mistake beside its box.
import { fill, typedIn } from "../boxes.js";
import { dropDraft } from "../drafts.js";
import { all, make, signedInUser, tell } from "../page.js";
import { synchronize } from "./copies.js";
import { PROJECT, clock, load } from "./project.js";
import { keep } from "./storage.js";

const DAY_MS = 86_400_000;
const prefixOf = (form) => form.dataset.prefix ?? "";
export const boxOf = (form, header) => form.elements[prefixOf(form) + header];

export function valuesOf(form) {
  const pairs = typedIn(form).map((box) => [box.name.slice(prefixOf(form).length), box.value.trim()]);
  return Object.fromEntries(pairs.filter(([, value]) => value));
}

export function setValues(form, values) {
  fill(form, Object.fromEntries(Object.entries(values).map(([header, value]) => [prefixOf(form) + header, value])));
  showFolded(form);
}

// What a folded section holds is said on its outside, so that nothing counts unseen.
export function showFolded(form) {
  for (const fold of all("details", form)) {
    const said = typedIn(fold).filter((box) => box.value).map((box) => `${box.labels[0].textContent}: ${box.value}`);
    fold.querySelector("summary small")?.remove();
    fold.querySelector("summary").append(make("small", {}, said.join(" · ")));
  }
}

export function clear(form, values) {
  showMistakes(form, []);
  typedIn(form).forEach((box) => { box.value = ""; });
  all("details", form).forEach((fold) => { fold.open = false; });
  form.dataset.today = clock().date;
  setValues(form, { date: form.dataset.today, ...values });
}

// A form that is left open overnight must not give yesterday's date to today's work.
export function keepDateCurrent(form) {
  if (boxOf(form, "date").value === form.dataset.today) setValues(form, { date: form.dataset.today = clock().date });
}

export function offer(list, choices) {
  // The first to be added to an empty list is the one that was wanted.
  const chosen = list.length <= 1 && choices.length === 1 ? choices[0][0] : list.value;
  const options = [["", ""], ...choices];
  if (JSON.stringify(options) === JSON.stringify([...list.options].map((own) => [own.value, own.text]))) return;
  list.replaceChildren(...options.map(([value, words]) => new Option(words, value)));
  list.value = chosen;
}

export function showMistakes(form, mistakes) {
  all(".mistake, .told", form).forEach((line) => line.remove());
  all("[aria-invalid]", form).forEach((box) => box.removeAttribute("aria-invalid"));
  const placed = mistakes.map(({ field, message }) => ({ box: typedIn(form).find((own) => own === boxOf(form, field)), message }));
  for (const { box, message } of placed.filter((own) => own.box)) {
    box.closest(".field").append(make("p", { className: "mistake", id: `${box.id}_error` }, message));
    box.setAttribute("aria-invalid", "true");
    box.setAttribute("aria-describedby", `${box.id}_error`);
    box.closest("details")?.setAttribute("open", "");
  }
  const general = placed.filter((own) => !own.box).map((own) => own.message).join(" ");
  if (general) tell(form, "error", general);
  form.querySelector("[aria-invalid]")?.focus();
  return mistakes.length > 0;
}

export function usualMistakes(values, needed) {
  const found = needed.filter((field) => !values[field]).map((field) => ({ field, message: "This is needed." }));
  const isLate = values.date > clock(Date.now() + DAY_MS).date || values.date < "1950";
  return isLate ? [...found, { field: "date", message: `Today is ${clock().date}. Check this date.` }] : found;
}

// Gives whether the phone has it. Until then, the form keeps what was typed.
export async function enqueue(form, entries) {
  try {
    await keep(entries);
  } catch {
    tell(form, "error", "The phone could not store this. It may be full. Free some space, then save again.");
    return false;
  }
  dropDraft(form);
  await load();
  synchronize(signedInUser(), PROJECT);
  return true;
}

// A second tap, while the first is being stored, must not make a second entry.
export function onSubmit(form, save) {
  let isSaving = false;
  form.addEventListener("input", () => showFolded(form));
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (isSaving) return;
    isSaving = true;
    await save(event.submitter).finally(() => { isSaving = false; });
  });
}

// The server stored nothing of a refused entry, so the corrected one keeps its key and its place.
export const corrected = (refused, entry) => (refused ? { ...refused, body: entry.body, provisional: entry.provisional, state: "waiting", mistakes: null } : entry);
