// What every script shares: finding and making elements. Text is only ever set as text.

export const all = (selector, within = document) => [...within.querySelectorAll(selector)];
export const LAB = document.documentElement.dataset.lab;
export const signedInUser = () => Number(document.querySelector("main")?.dataset.user) || null;

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flat().filter(Boolean));
  return element;
}

export const button = (words, onclick, className = "") => make("button", { type: "button", className, onclick }, words);

export function tell(form, kind, words) {
  form.querySelector(".told")?.remove();
  const line = make("p", { className: `message told ${kind}`, role: "alert" }, words);
  form.prepend(line);
  line.scrollIntoView({ block: "center" });
  return line;
}

export function withStorage(work) {
  try { return work(localStorage); } catch { return null; } // A private window may have none.
}
