// What the phone keeps: its queue, the photographs in it, and its copies of projects.
// An entry must be readable by every later version. Add fields to it, and never change one.
import { LAB } from "../page.js";

const promised = (request) => new Promise((resolve, reject) => {
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

function open() {
  const request = indexedDB.open(`hardpan-${LAB}`, 1);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("entries", { keyPath: "order", autoIncrement: true }).createIndex("key", "key", { unique: true });
    request.result.createObjectStore("photographs");
    request.result.createObjectStore("copies", { keyPath: "project.id" });
  };
  return promised(request);
}

// The database is opened each time, because a phone may close it while the page is in the background.
async function transact(mode, work) {
  const database = await open();
  try {
    const transaction = database.transaction(["entries", "photographs", "copies"], mode, { durability: "strict" });
    const done = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const request = work(Object.fromEntries([...transaction.objectStoreNames].map((name) => [name, transaction.objectStore(name)])));
    await done;
    return request?.result;
  } finally {
    database.close();
  }
}

const tabs = new BroadcastChannel(`hardpan-${LAB}`);
const listeners = [];
tabs.onmessage = () => listeners.forEach((listener) => listener());
export const onChange = (listener) => listeners.push(listener);

export function announce() {
  tabs.postMessage("changed");
  tabs.onmessage();
}

const write = (work) => transact("readwrite", work).then(announce);

export const entriesOf = async (user) => (await transact("readonly", ({ entries }) => entries.getAll())).filter((entry) => entry.user === user);
export const photographOf = (entry) => transact("readonly", ({ photographs }) => photographs.get(entry.key));
export const allCopies = () => transact("readonly", ({ copies }) => copies.getAll());
export const keepCopy = (copy) => write(({ copies }) => copies.put(copy));
export const dropCopy = (project) => write(({ copies }) => copies.delete(project));

// A test and its photographs are stored together, or not at all.
export const keep = (list) => write(({ entries, photographs }) => {
  for (const { bytes, ...entry } of list) {
    entries.put(entry);
    if (bytes) photographs.put(bytes, entry.key);
    if (entry.state === "sent") photographs.delete(entry.key);
  }
});

export const drop = (list) => write(({ entries, photographs }) => {
  for (const entry of list) {
    entries.delete(entry.order);
    photographs.delete(entry.key);
  }
});
