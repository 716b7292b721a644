// The standard count form on site.
import { restoreDraft } from "../drafts.js";
import { typed } from "./exact.js";
import { countsSince, known } from "./project.js";
import { newEntry } from "./queue.js";
import { boxOf, clear, corrected, enqueue, offer, keepDateCurrent, onSubmit, showMistakes, usualMistakes, valuesOf } from "./site_forms.js";
import { judgeCounts } from "./standard_counts.js";
import { gaugeOfTheDay } from "./test_form.js";

const form = document.querySelector("#count form");
let correcting = null;

export const refreshCountForm = () => offer(boxOf(form, "gauge"), known.copy.rules.gauges.map(({ name }) => [name, name]));

export function showCountForm({ refused } = {}) {
  const start = () => clear(form, refused?.body ?? { gauge: gaugeOfTheDay() });
  correcting = refused;
  refreshCountForm();
  start();
  if (refused) showMistakes(form, refused.mistakes); else restoreDraft(form, start);
}

onSubmit(form, async () => {
  keepDateCurrent(form);
  const body = valuesOf(form);
  const unread = ["density_count", "moisture_count"].filter((field) => field in body && !typed(body[field], { hasThreePlaces: true }));
  const mistakes = [...usualMistakes(body, ["gauge", "date", "density_count"]), ...unread.map((field) => ({ field, message: "This is not a number." }))];
  if (showMistakes(form, mistakes)) return;
  const provisional = judgeCounts(known.copy.rules, body.gauge, [...countsSince(), body]).at(-1);
  const count = corrected(correcting, newEntry(known.copy, "count", body, { provisional }));
  if (await enqueue(form, [count])) location.hash = `result=${count.key}`;
});
