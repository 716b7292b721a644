// Keyboard, drafts and connection. Nothing here works out a figure.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const typedIn = (form) => all("input:not([type=hidden], [type=file], [type=checkbox]), select", form);

function tell(form, kind, words) {
  form.querySelector(".told")?.remove();
  const line = Object.assign(document.createElement("p"), { className: `message told ${kind}`, textContent: words });
  line.setAttribute("role", "alert");
  form.prepend(line);
  line.scrollIntoView({ block: "center" });
  return line;
}

// A draft keeps what is typed, with its form's token, until the server has confirmed it.
const draftKey = (form) => `hardpan ${document.querySelector("main").dataset.user} ${form.dataset.draft}`;

function withStorage(work) {
  try { return work(localStorage); } catch { return null; } // A private window may have none.
}

function saveDraft(form) {
  const values = [...typedIn(form), form.elements.once].map((box) => [box.name, box.value]);
  withStorage((store) => store.setItem(draftKey(form), JSON.stringify(values)));
}

const dropDraft = (form) => withStorage((store) => store.removeItem(draftKey(form)));

function restoreDraft(form) {
  if ("bound" in form.dataset) return saveDraft(form);
  const values = withStorage((store) => JSON.parse(store.getItem(draftKey(form))));
  if (!values) return;
  for (const [name, value] of values) {
    const box = form.elements[name];
    if (box && box.value !== value) {
      box.value = value;
      box.closest("details")?.setAttribute("open", "");
    }
  }
  const discard = Object.assign(document.createElement("button"), { type: "button", className: "small", textContent: "Discard it" });
  discard.addEventListener("click", () => { dropDraft(form); location.reload(); });
  tell(form, "warning", "This was typed here earlier, and the server has not confirmed it. ").append(discard);
}

async function fillTare(container) {
  const tare = container.form.elements[container.name.replace(/container$/, "tare_g")];
  if (!tare || (tare.value && tare.value !== tare.dataset.filled)) return;
  // While the answer is awaited the tare is blank, never another container's. The server fills in a blank.
  tare.value = "";
  const name = container.value;
  const answer = await fetch(`/container/?${new URLSearchParams({ name })}`).then((reply) => reply.json()).catch(() => ({}));
  if (container.value !== name || tare.value) return;
  tare.value = tare.dataset.filled = answer.tare_g ?? "";
  container.parentNode.querySelector(".mistake")?.remove();
  if (answer.is_in_oven) container.after(Object.assign(document.createElement("p"), { className: "mistake", textContent: "Already in the oven." }));
  tare.dispatchEvent(new Event("input", { bubbles: true }));
  if (tare.value && document.activeElement === tare) moveOn(tare);
}

function moveOn(box) {
  const boxes = typedIn(box.form).filter((own) => !own.disabled && own.offsetParent && !own.closest("details:not([open])"));
  const isFilledIn = (own) => own.value && own.value === own.dataset.filled;
  const next = boxes.slice(boxes.indexOf(box) + 1).find((own) => !isFilledIn(own));
  if (!next) return box.form.requestSubmit();
  next.focus();
  next.select?.();
}

function moveDown(box, step) {
  const cell = box.closest(".grid td");
  const rows = all("tbody tr:has(input)", cell.closest("table"));
  rows[rows.indexOf(cell.parentNode) + step]?.cells[cell.cellIndex].querySelector("input")?.focus();
}

function locate(button) {
  const form = button.form;
  const failed = () => tell(form, "warning", "The phone gave no location. It needs your permission, and HTTPS.");
  if (!navigator.geolocation) return failed();
  navigator.geolocation.getCurrentPosition(({ coords }) => {
    form.elements.latitude.value = coords.latitude.toFixed(6);
    form.elements.longitude.value = coords.longitude.toFixed(6);
    form.elements.accuracy_m.value = coords.accuracy.toFixed(0);
    form.elements.latitude.dispatchEvent(new Event("input", { bubbles: true }));
  }, failed, { enableHighAccuracy: true, timeout: 20000 });
}

function prepare() {
  all("form[data-draft]").forEach(restoreDraft);
  for (const list of all("[data-guess-zone]")) {
    const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
    if (list.value === "UTC" && [...list.options].some((own) => own.value === zone)) list.value = zone;
  }
  document.querySelector(".project [aria-current]")?.scrollIntoView({ inline: "center", block: "nearest" });
  document.querySelector("[aria-invalid=true], form .message.error, .preview")?.focus();
}

document.addEventListener("input", ({ target }) => target.form?.dataset.draft && saveDraft(target.form));
document.addEventListener("change", ({ target }) => /(^|-)container$/.test(target.name) && fillTare(target));

document.addEventListener("keydown", (event) => {
  const box = event.target;
  if (event.key === "Escape") all(".menu[open]").forEach((menu) => menu.removeAttribute("open"));
  if (!box.matches?.("form[data-enter-moves] :is(input:not([type=checkbox]), select)")) return;
  if (event.key === "Enter") {
    event.preventDefault();
    if (event.ctrlKey || event.metaKey) box.form.requestSubmit(); else moveOn(box);
  } else if (/^Arrow(Up|Down)$/.test(event.key) && box.matches(".grid input:not([list])")) {
    event.preventDefault();
    moveDown(box, event.key === "ArrowUp" ? -1 : 1);
  }
});

document.addEventListener("click", ({ target }) => {
  all(".menu[open]").forEach((menu) => menu.contains(target) || menu.removeAttribute("open"));
  if (target.matches("[data-print]")) print();
  if (target.matches("[data-locate]")) locate(target);
  if (target.matches("[data-choose-all]")) {
    const boxes = [...target.form.elements].filter((box) => box.type === "checkbox" && !box.disabled);
    const isOn = !boxes.every((box) => box.checked);
    boxes.forEach((box) => { box.checked = isOn; });
  }
});

// Signing in again, in another tab, changes the token that a filled-in form must send.
document.addEventListener("htmx:configRequest", ({ detail }) => {
  const token = document.cookie.match(`(?:^|; )${document.documentElement.dataset.csrfCookie}=(\\w+)`)?.[1];
  if (token && detail.verb === "post") detail.formData.set("csrfmiddlewaretoken", token);
});

document.addEventListener("htmx:beforeOnLoad", ({ detail: { elt, xhr } }) => {
  // A form with a mistake comes back with its draft's mark, and saves its draft again.
  if (elt.dataset.draft && xhr.status === 200) dropDraft(elt);
});
document.addEventListener("htmx:afterSettle", ({ detail }) => detail.requestConfig.verb === "post" && prepare());
document.addEventListener("htmx:responseError", ({ detail: { elt, xhr } }) => {
  const isOurs = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
  if (elt.matches("form")) tell(elt, "error", isOurs ? xhr.responseText : "The server did not answer. What you typed is kept: send it again.");
});
for (const name of ["htmx:sendError", "htmx:timeout"]) {
  document.addEventListener(name, ({ detail: { elt } }) => {
    if (elt.matches("form")) tell(elt, "error", "No connection. What you typed is kept. Send it again when there is one; it will be stored only once.");
  });
}
prepare();
