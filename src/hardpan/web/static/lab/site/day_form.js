// The day's notes on site, and sending the day for review.
import { typedIn } from "../boxes.js";
import { restoreDraft } from "../drafts.js";
import { PROJECT, clock, known, since } from "./project.js";
import { newEntry } from "./queue.js";
import { boxOf, clear, corrected, enqueue, onSubmit, showMistakes, usualMistakes, valuesOf } from "./site_forms.js";

const form = document.querySelector("#day form");
let correcting = null;
let replaces = {}; // What the form was opened on, so that the server can keep what another phone has added.

function notesOf(date) {
  const { replaces: _, ...entered } = since("notes").findLast((entry) => entry.body.date === date)?.body ?? {};
  return entered.date ? entered : known.copy.notes[date];
}

export function showDayForm({ refused, date = clock().date } = {}) {
  const { user_name: technician, contractor } = known.copy;
  const start = () => clear(form, { date, ...refused?.body ?? notesOf(date) ?? { technician, contractor } });
  [correcting, replaces] = [refused, refused?.body.replaces ?? notesOf(date) ?? {}];
  form.dataset.draft = `site day ${PROJECT} ${date}`;
  start();
  if (refused) showMistakes(form, refused.mistakes); else restoreDraft(form, start);
  boxOf(form, "date").value = refused?.body.date ?? date;
}

// Another day has notes and a draft of its own.
boxOf(form, "date").addEventListener("input", (event) => event.stopPropagation());
boxOf(form, "date").addEventListener("change", ({ target }) => target.value && showDayForm({ date: target.value }));

onSubmit(form, async (pressed) => {
  const values = valuesOf(form);
  if (showMistakes(form, usualMistakes(values, ["date"]))) return;
  const headers = typedIn(form).map((box) => box.name.slice(form.dataset.prefix.length));
  const seen = Object.fromEntries(Object.entries(replaces).filter(([header]) => headers.includes(header)));
  const entries = [corrected(correcting, newEntry(known.copy, "notes", { ...values, replaces: seen }))];
  if (pressed?.name === "submits") entries.push(newEntry(known.copy, "submit", { date: values.date }));
  if (await enqueue(form, entries)) location.hash = "queue";
});
