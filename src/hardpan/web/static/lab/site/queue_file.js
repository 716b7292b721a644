// The unsent entries as a file, and back. They keep their keys, so a file can never double them.
import { LAB, make, signedInUser } from "../page.js";
import { known } from "./project.js";
import { isUnsent } from "./queue.js";
import { keep, photographOf } from "./storage.js";

const FORMAT = 1;

const asText = (bytes) => new Promise((resolve) => {
  const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result.split(",")[1]) });
  reader.readAsDataURL(new Blob([bytes]));
});

export async function saveQueue() {
  const unsent = known.everyEntry.filter(isUnsent);
  const entries = known.everyEntry.filter((entry) => isUnsent(entry) || unsent.some((own) => own.parent === entry.key));
  const parts = [];
  for (const { token, order, ...entry } of entries) {
    const bytes = await photographOf(entry);
    parts.push(parts.length ? ",\n" : "", JSON.stringify({ ...entry, photograph: bytes && await asText(bytes) }, null, 1));
  }
  const start = `{"format": ${FORMAT}, "lab": "${LAB}", "user": ${signedInUser()}, "entries": [\n`;
  const href = URL.createObjectURL(new Blob([start, ...parts, "\n]}\n"], { type: "application/json" }));
  make("a", { href, download: `hardpan-queue-${new Date().toISOString().slice(0, 10)}.json` }).click();
}

// Gives the words to show.
export async function loadQueue(file) {
  const saved = await file.text().then(JSON.parse).catch(() => null);
  const isWhole = (entry) => entry?.key && entry.kind && entry.body && (entry.provisional || !["test", "count"].includes(entry.kind));
  if (saved?.format !== FORMAT || !saved.entries?.every?.(isWhole)) return "That is not a queue that Hardpan saved.";
  if (saved.lab !== LAB || saved.user !== signedInUser()) return "That queue is another person's, or another lab's. Its owner must sign in to send it.";
  const fresh = saved.entries.filter((entry) => !known.everyEntry.some((own) => own.key === entry.key));
  const bytesOf = (text) => text && Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;
  await keep(fresh.map(({ photograph, ...entry }) => ({ ...entry, user: saved.user, token: known.copy.token, bytes: bytesOf(photograph) })));
  return `${fresh.filter(isUnsent).length} of its entries were added to the queue.`;
}
