// What the server last said, what the user is looking at, and the requests that change either.

import { released } from "./clicks.js";
import { byId } from "./dom.js";
import { sentence } from "./format.js";

export const store = {
  /** @type {Editor} */
  editor: {
    revision: 0,
    edits: 0,
    search: null,
    reading: null,
    version: null,
    board: null,
    keeping: null,
    undo: null,
    redo: null,
  },
  /** The model whose times are shown, or null for the mix. @type {string | null} */
  model: null,
  /** @type {string | null} */
  selected: null,
  /** For each station, the rules that the selected task would break there. @type {string[][] | null} */
  obstacles: null,
  /** The person who is selected, in place of a task. @type {string | null} */
  person: null,
  isWatching: false,
};

const PAUSE_MILLISECONDS = 250;

const changes = new EventTarget();
const tabs = new BroadcastChannel(location.pathname);
let queue = Promise.resolve();
let waiting = 0;
let loading = 0;

/** @typedef {"editor" | "settled" | "selection" | "drawn"} Topic */

/**
 * @param {Topic} topic
 * @param {() => void} listener
 */
export function on(topic, listener) {
  changes.addEventListener(topic, listener);
}

/** @param {Topic} topic */
export function announce(topic) {
  changes.dispatchEvent(new Event(topic));
}

/** The line has changed since this tab last heard of it. */
class OutOfDate extends Error {
  /** @param {Editor} editor */
  constructor(editor) {
    super("The line was changed in another tab, so nothing was done. This tab now shows it as it is.");
    this.editor = editor;
  }
}

/** A save that needs the user's consent. */
export class WouldReplace extends Error {}

/** @param {unknown} error */
export function complain(error) {
  toast("alert", error instanceof Error ? error.message : String(error));
}

/**
 * @param {"alert" | "remark"} kind
 * @param {string} text
 */
function toast(kind, text) {
  byId(kind).children[0].textContent = text;
  byId(kind).hidden = false;
}

/**
 * @param {string} path
 * @param {RequestInit} [how]
 */
export async function request(path, how) {
  const gone = "Steadyline is not running any more. Start it again with: steadyline open";
  const headers = { revision: String(store.editor.revision) };
  const response = await fetch(`api/${path}`, { ...how, headers }).catch(() => Promise.reject(new Error(gone)));
  if (response.ok) return response;
  if (response.status === 409) throw new OutOfDate(await response.json());
  const { error, wouldReplace } = response.status === 400 ? await response.json() : { error: "", wouldReplace: false };
  const other = response.status === 403 ? gone : "Something went wrong. The terminal says what.";
  throw new (wouldReplace ? WouldReplace : Error)(sentence(error || other));
}

/**
 * For what a view shows besides the editor. An answer that an edit has overtaken is dropped, as that edit asks anew.
 * @param {string} path
 * @param {(content: any) => unknown} draw
 */
export async function load(path, draw) {
  const { revision } = store.editor;
  document.body.dataset.loading = String((loading += 1));
  try {
    const content = await (await request(path)).json();
    await released();
    if (!waiting && store.editor.revision === revision) await draw(content);
  } catch (error) {
    if (error instanceof OutOfDate) void (waiting || refresh());
    else complain(error);
  }
  document.body.dataset.loading = String((loading -= 1));
}

/**
 * One after another, so that each starts from the answer to the last. A refused one leaves the editor as it was.
 * @param {() => Promise<Response | void> | undefined} ask
 */
export function inTurn(ask) {
  waiting += 1;
  document.body.setAttribute("aria-busy", "true");
  queue = queue
    .then(async () => {
      let { editor } = store;
      try {
        editor = (await (await ask())?.json()) ?? editor;
      } catch (error) {
        if (error instanceof OutOfDate) ({ editor } = error);
        complain(error);
      }
      await released();
      if (editor.revision !== store.editor.revision) tabs.postMessage(editor.revision);
      if (editor.remark && editor !== store.editor) toast("remark", sentence(editor.remark));
      store.editor = editor;
      announce("editor");
      select(store.selected, store.person);
    })
    .catch(complain)
    .finally(() => {
      waiting -= 1;
      if (!waiting) announce("settled");
      if (!waiting) void refine();
      document.body.setAttribute("aria-busy", String(waiting > 0));
    });
  return queue;
}

/** An edit is answered at once, by a short run. The longer one that the downloads have follows when there is time. */
async function refine() {
  const shown = store.editor;
  const isShown = () => store.editor === shown && !waiting;
  document.body.dataset.rough = String(Boolean(shown.board?.isRough));
  if (!shown.board?.isRough || shown.search) return;
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
  // The next request says it, if the server has gone.
  const answer = isShown() && (await request("refine").catch(() => null));
  if (answer && isShown()) void refresh();
}

tabs.addEventListener("message", (event) => event.data > store.editor.revision && refresh());

export function refresh() {
  return inTurn(() => request("desk"));
}

/**
 * @param {string} path
 * @param {object} [body]
 */
function post(path, body = {}) {
  byId("remark").hidden = true;
  return request(path, { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) });
}

/**
 * @param {string} path
 * @param {object} [body]
 */
export function send(path, body) {
  byId("alert").hidden = true;
  return inTurn(() => post(path, body));
}

/**
 * As `send`, but a refusal is thrown, for a dialog that shows it itself.
 * @param {string} path
 * @param {object} body
 */
export async function attempt(path, body) {
  /** @type {unknown} */
  let refusal = null;
  await inTurn(() =>
    post(path, body).catch((error) => (error instanceof OutOfDate ? Promise.reject(error) : void (refusal = error))),
  );
  if (refusal) throw refusal;
}

/**
 * The edit is worked out when its turn comes, so that quick presses of a key add up.
 * @param {(board: Board) => Edit | undefined} make
 */
export function edit(make) {
  // Now, and not in its turn, or quick typing would hide why the edit before it was refused.
  byId("alert").hidden = true;
  return inTurn(() => {
    const made = store.editor.board && make(store.editor.board);
    return made ? post("edit", made) : undefined;
  });
}

/**
 * @param {Board | null} board
 * @param {string | null} id
 */
export function locate(board, id) {
  for (const [at, station] of board?.stations.entries() ?? []) {
    const task = station.tasks.find((each) => each.id === id);
    if (task) return { task, at };
  }
  return null;
}

/**
 * @param {string | null} id of a task
 * @param {string | null} person
 */
export function select(id, person = null) {
  const { board } = store.editor;
  store.selected = locate(board, id) && id;
  store.person = board?.people.some(({ name }) => name === person) ? person : null;
  store.obstacles = null;
  announce("selection");
  if (store.selected === null || id === null || store.editor.search || byId("work").hidden) return;
  request(`obstacles?task=${encodeURIComponent(id)}`)
    .then((response) => response.json())
    .then((obstacles) => {
      if (store.selected !== id || store.editor.board !== board) return;
      store.obstacles = obstacles;
      announce("selection");
    })
    // The next request says it, if the server has gone. Otherwise an edit has overtaken this one.
    .catch(() => undefined);
}
