// A draft keeps what is typed, with its form's token, until it has been saved.
import { fill, typedIn } from "./boxes.js";
import { LAB, button, signedInUser, tell, withStorage } from "./page.js";

const keyOf = (form) => `hardpan ${LAB} ${signedInUser()} ${form.dataset.draft}`;
const today = () => new Date().toDateString();
const OF_ITS_DAY = /(^|-)(date|time)$/;

export function saveDraft(form) {
  const values = [...typedIn(form), form.elements.once].filter(Boolean).map((box) => [box.name, box.value]);
  withStorage((store) => store.setItem(keyOf(form), JSON.stringify({ day: today(), values })));
}

export const dropDraft = (form) => withStorage((store) => store.removeItem(keyOf(form)));

export function restoreDraft(form, discard = () => location.reload()) {
  if ("bound" in form.dataset) return saveDraft(form);
  const draft = withStorage((store) => JSON.parse(store.getItem(keyOf(form))));
  if (!draft) return;
  const isOld = draft.day !== today();
  const values = Object.fromEntries(draft.values.filter(([name]) => !(isOld && OF_ITS_DAY.test(name))));
  const changed = typedIn(form).filter((box) => box.name in values && box.value !== values[box.name]);
  fill(form, values);
  if (values.once) form.elements.once.value = values.once;
  changed.forEach((box) => box.closest("details")?.setAttribute("open", ""));
  const words = isOld ? `This was typed on ${draft.day}, and not saved. It now has today's date. ` : "This was typed here earlier, and not saved. ";
  tell(form, "warning", words).append(button("Discard it", () => { dropDraft(form); discard(); }, "small"));
}
