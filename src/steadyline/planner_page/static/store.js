// What the server last said, what the user is looking at, and the requests that change either.

import { byId } from "./dom.js";

export const store = {
  /** @type {Editor} */
  editor: { search: null, reading: null, board: null, undo: null, redo: null },
  /** The model whose times are shown, or null for the mix. @type {string | null} */
  model: null,
  /** @type {string | null} */
  selected: null,
  /** For each station, the rules that the selected task would break there. @type {string[][] | null} */
  obstacles: null,
  isWatching: false,
};

const changes = new EventTarget();
let queue = Promise.resolve();
let waiting = 0;

/** @typedef {"editor" | "selection" | "drawn"} Topic */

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

/** @param {unknown} error */
export function complain(error) {
  byId("alert").children[0].textContent = error instanceof Error ? error.message : String(error);
  byId("alert").hidden = false;
}

/**
 * @param {string} path
 * @param {RequestInit} [how]
 */
export async function request(path, how) {
  const gone = "Steadyline is not running any more. Start it again with: steadyline open";
  const response = await fetch(`api/${path}`, how).catch(() => Promise.reject(new Error(gone)));
  if (response.ok) return response;
  const reason = response.status === 400 ? (await response.json()).error : null;
  const other = response.status === 403 ? gone : "Something went wrong. The terminal says what.";
  throw new Error(reason ? reason[0].toUpperCase() + reason.slice(1) : other);
}

/**
 * One after another, so that each starts from the answer to the last. A refused one leaves the editor as it was.
 * @param {() => Promise<Response> | undefined} ask
 */
function inTurn(ask) {
  waiting += 1;
  document.body.setAttribute("aria-busy", "true");
  queue = queue
    .then(async () => {
      try {
        store.editor = (await (await ask())?.json()) ?? store.editor;
      } catch (error) {
        complain(error);
      }
      announce("editor");
      select(store.selected);
      waiting -= 1;
      document.body.setAttribute("aria-busy", String(waiting > 0));
    })
    .catch(complain);
  return queue;
}

export function refresh() {
  return inTurn(() => request("desk"));
}

/**
 * @param {string} path
 * @param {object} [body]
 */
function post(path, body = {}) {
  byId("alert").hidden = true;
  return request(path, { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) });
}

/**
 * @param {string} path
 * @param {object} [body]
 */
export function send(path, body) {
  return inTurn(() => post(path, body));
}

/**
 * The edit is worked out when its turn comes, so that quick presses of a key add up.
 * @param {(board: Board) => Edit | undefined} make
 */
export function edit(make) {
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

/** @param {string | null} id */
export function select(id) {
  const { board } = store.editor;
  store.selected = locate(board, id) && id;
  store.obstacles = null;
  announce("selection");
  if (store.selected === null || id === null || store.editor.search) return;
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

/** Resolves once every request that has been made is answered. */
export function settled() {
  return queue;
}
