// The site plan, with a pin for each test. A tap places one.
import { all, make } from "../page.js";
import { known, tests } from "./project.js";

const view = document.querySelector("#plan");
const part = (name) => view.querySelector(`[data-${name}]`);
const drawing = view.querySelector("svg[data-drawing]");
const ZOOMS = [1, 2, 4, 8];
let asking = null; // The pin being placed, and who wants it.
let zoom = 1;

function drawn(tag, attributes, text) {
  const element = document.createElementNS(drawing.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return Object.assign(element, { textContent: text ?? "" });
}

function stateOf(test) {
  if (test.verdict === "pass") return "pass";
  return !test.is_open ? "retested" : test.verdict === "fail" ? "fail" : "held";
}

const shownPlan = () => known.copy.plans.find((plan) => plan.id === Number(part("sheet").value)) ?? known.copy.plans[0];

export function refreshPlan() {
  const { plans } = known.copy;
  const plan = shownPlan();
  [part("no-plan").hidden, part("sheets").hidden] = [Boolean(plan), !plan];
  if (!plan) return;
  part("sheet").replaceChildren(...plans.map((own) => new Option(own.name, own.id, false, own === plan)));
  [part("asking").hidden, part("done").hidden] = [!asking, !asking];
  drawing.setAttribute("viewBox", `0 0 ${plan.width} ${plan.height}`);
  drawing.style.width = `${100 * zoom}%`;
  const scale = plan.width / (drawing.clientWidth || 350); // Pins keep their size on the screen.
  const pins = [...tests().map((test) => [test.pin, stateOf(test), test.key && !test.record_id ? "" : test.name]), [asking?.pin, "new", ""]];
  const marks = pins.filter(([pin]) => pin?.plan === plan.id).map(([pin, state, name]) => {
    const mark = drawn("g", { class: `pin ${state}`, transform: `translate(${pin.x * plan.width} ${pin.y * plan.height}) scale(${scale})` });
    mark.append(drawn("use", { href: `#pin-${state}` }), drawn("text", { x: 12, y: state === "pass" ? 15 : -5 }, name));
    return mark;
  });
  if (drawing.firstChild?.getAttribute("href") !== plan.url) drawing.replaceChildren(drawn("image", { href: plan.url, width: plan.width, height: plan.height }));
  all(".pin", drawing).forEach((mark) => mark.remove());
  drawing.append(...marks);
}

export function askForPin(pin, take) {
  asking = { pin, take, back: location.hash };
  if (pin) part("sheet").replaceChildren(make("option", { value: pin.plan }));
  location.hash = "plan";
}

export function leavePlan() {
  asking = null;
}

function zoomBy(step) {
  const frame = drawing.parentNode;
  const middle = [(frame.scrollLeft + frame.clientWidth / 2) / zoom, (frame.scrollTop + frame.clientHeight / 2) / zoom];
  zoom = ZOOMS[ZOOMS.indexOf(zoom) + step] ?? zoom;
  refreshPlan();
  frame.scrollTo(middle[0] * zoom - frame.clientWidth / 2, middle[1] * zoom - frame.clientHeight / 2);
}

drawing.addEventListener("click", ({ clientX, clientY }) => {
  if (!asking) return;
  const { left, top, width, height } = drawing.getBoundingClientRect();
  const share = (along, whole) => Math.min(1, Math.max(0, along / whole)).toFixed(5);
  asking.pin = { plan: shownPlan().id, x: share(clientX - left, width), y: share(clientY - top, height) };
  refreshPlan();
});
part("done").addEventListener("click", async () => {
  const { pin, take, back } = asking;
  if (pin) await take(pin);
  location.hash = back;
});
part("sheet").addEventListener("change", refreshPlan);
part("closer").addEventListener("click", () => zoomBy(1));
part("farther").addEventListener("click", () => zoomBy(-1));
