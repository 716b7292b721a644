// A form's boxes: their values, the moisture box's unit, and where Enter goes.
import { all } from "./page.js";

export const typedIn = (form) => all("input:not([type=hidden], [type=file], [type=checkbox]), select:not([data-unit-of]), textarea", form);

// The one moisture box takes the name of the reading that its unit makes it.
export function setMoistureUnit(list, header) {
  const box = list.form.querySelector(`#${list.dataset.unitOf}`);
  const other = list.form.elements[header];
  list.value = header;
  if (other !== box) [box.name, other.name] = [other.name, box.name];
}

export function fill(form, values) {
  const units = form.querySelector("[data-unit-of]");
  for (const [name, value] of Object.entries(values)) {
    if (value && units && [...units.options].some((own) => own.value === name)) setMoistureUnit(units, name);
  }
  for (const box of typedIn(form).filter((own) => own.name in values)) box.value = values[box.name];
}

export function moveOn(box) {
  const boxes = typedIn(box.form).filter((own) => !own.disabled && own.offsetParent && !own.closest("details:not([open])"));
  const isFilledIn = (own) => own.value && own.value === own.dataset.filled;
  const later = boxes.slice(boxes.indexOf(box) + 1);
  // After the last reading, only a box that must be filled stands between Enter and the result.
  const next = later.find("last" in box.dataset ? (own) => own.ariaRequired && !own.value : (own) => !isFilledIn(own));
  if (!next) return box.form.requestSubmit();
  next.focus();
  next.select?.();
}

export function moveDown(box, step) {
  const cell = box.closest(".grid td");
  const rows = all("tbody tr:has(input)", cell.closest("table"));
  rows[rows.indexOf(cell.parentNode) + step]?.cells[cell.cellIndex].querySelector("input")?.focus();
}

export const positionOf = ({ latitude, longitude, accuracy }) => ({
  latitude: latitude.toFixed(6), longitude: longitude.toFixed(6), position_accuracy_m: accuracy.toFixed(0),
});
