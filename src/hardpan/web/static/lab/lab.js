// Keyboard, drafts and connection. Nothing here works out a figure.
import { fill, moveDown, moveOn, positionOf, setMoistureUnit } from "./boxes.js";
import { dropDraft, restoreDraft, saveDraft } from "./drafts.js";
import { all, tell } from "./page.js";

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

function locate(button) {
  const form = button.form;
  const failed = () => tell(form, "warning", "The phone gave no location. It needs your permission, and HTTPS.");
  if (!navigator.geolocation) return failed();
  navigator.geolocation.getCurrentPosition(({ coords }) => {
    const position = positionOf(coords);
    fill(form, { ...position, accuracy_m: position.position_accuracy_m }); // A sample's name for it.
    form.elements.latitude.dispatchEvent(new Event("input", { bubbles: true }));
  }, failed, { enableHighAccuracy: true, timeout: 20000 });
}

function prepare() {
  all("[data-unit-of]").forEach((list) => { list.disabled = false; });
  all("form[data-draft][method]").forEach((form) => restoreDraft(form));
  for (const list of all("[data-guess-zone]")) {
    const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
    if (list.value === "UTC" && [...list.options].some((own) => own.value === zone)) list.value = zone;
  }
  document.querySelector("[aria-invalid=true], form .message.error, .preview")?.focus();
}

document.addEventListener("input", ({ target }) => target.form?.dataset.draft && saveDraft(target.form));
document.addEventListener("change", ({ target }) => {
  if (/(^|-)container$/.test(target.name)) fillTare(target);
  if (target.dataset.unitOf) {
    setMoistureUnit(target, target.value);
    target.dispatchEvent(new Event("input", { bubbles: true }));
  }
});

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
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  // The site page has a frame of its own, so it cannot be put inside this one.
  if (detail.requestConfig.verb !== "post" || detail.isError || detail.serverResponse.includes('id="page"')) return;
  detail.shouldSwap = false;
  location.assign(detail.xhr.responseURL);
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
