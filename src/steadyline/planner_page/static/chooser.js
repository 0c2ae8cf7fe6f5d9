// The file chooser. The server lists the folders, since a browser tells a page no path.

import { all, button, byId, dialogById, element, fill, inputById } from "./dom.js";
import { moment } from "./format.js";
import { request, store } from "./store.js";

/**
 * @typedef {object} Errand
 * @property {string} title
 * @property {string} verb
 * @property {string} [name] that is offered for a file to be saved
 * @property {() => void} [upload] takes a file from the browser instead
 * @property {(folder: string, name: string) => Promise<boolean>} choose whether that is done. It may throw.
 */

const dialog = dialogById("chooser");
const list = /** @type {HTMLSelectElement} */ (byId("entries"));
const field = inputById("file-name");
/** @type {Errand | null} */
let errand = null;
let folder = "";
let isBusy = false;

/** @param {Errand} asked */
export async function chooseFile(asked) {
  if (dialog.open) return;
  errand = asked;
  byId("chooser-title").textContent = asked.title;
  byId("chooser-done").textContent = asked.verb;
  byId("upload").hidden = !asked.upload;
  field.value = asked.name ?? "";
  dialog.showModal();
  field.focus();
  field.select();
  await saying(() => enter(store.editor.keeping?.folder ?? folder).catch(() => enter("", "~")));
}

/** @param {() => Promise<unknown>} work */
async function saying(work) {
  byId("chooser-error").hidden = true;
  try {
    await work();
  } catch (error) {
    byId("chooser-error").textContent = /** @type {Error} */ (error).message;
    byId("chooser-error").hidden = false;
  }
}

/**
 * False if the name is no folder's.
 * @param {string} within
 */
async function enter(within, name = "") {
  /** @type {Folder | null} */
  const found = await (await request(`folder?${new URLSearchParams({ folder: within, name })}`)).json();
  if (!found) return false;
  folder = found.path;
  const go = (/** @type {string} */ path) => () => saying(() => enter(path));
  const up = button("↑ Up", go(found.parent ?? folder), { "aria-disabled": String(!found.parent) });
  fill(byId("usual-folders"), up, ...found.places.map((place) => button(place.name, go(place.path))));
  byId("chosen-folder").textContent = folder;
  const entries = found.entries
    .filter((entry) => entry.isFolder || !errand?.name || entry.name.toLowerCase().endsWith(".steadyline"))
    .map((entry) => {
      const attributes = { value: entry.name, class: entry.isFolder && "folder", title: moment(entry.changed) };
      return element("option", attributes, entry.isFolder ? `${entry.name}/` : entry.name);
    });
  const more = found.more > 0 && element("option", { disabled: true }, `${found.more} more: type the name below`);
  fill(list, ...entries, more);
  return true;
}

/** @param {string} name */
async function accept(name) {
  if (isBusy || !errand || !name.trim()) return;
  const { choose } = errand;
  isBusy = true;
  await saying(async () => {
    if (!(await enter(folder, name))) return (await choose(folder, name)) && dialog.close();
    if (name === field.value) field.value = errand?.name ?? "";
  });
  isBusy = false;
}

export function listenToChooser() {
  const isFolder = () => list.selectedOptions[0]?.classList.contains("folder");
  all("form", dialog)[0].addEventListener("submit", (event) => {
    event.preventDefault();
    void accept(field.value || list.value);
  });
  list.addEventListener("change", () => (field.value = isFolder() ? (errand?.name ? field.value : "") : list.value));
  list.addEventListener("dblclick", () => accept(list.value));
  list.addEventListener("keydown", (event) => {
    if (event.key === "Enter") void accept(list.value);
    else if (event.key === "Backspace") void saying(() => enter(folder, ".."));
    else return;
    event.preventDefault();
  });
  byId("chooser-cancel").addEventListener("click", () => dialog.close());
  byId("upload").addEventListener("click", () => {
    dialog.close();
    errand?.upload?.();
  });
}
