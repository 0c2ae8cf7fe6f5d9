// Saving, and all that there is to say of how the work is kept.

import { chooseFile } from "./chooser.js";
import { button, byId, element, fill, onClick } from "./dom.js";
import { showingHowItWasRead } from "./files.js";
import { stemOf } from "./format.js";
import { ask } from "./question.js";
import { showReading } from "./reading.js";
import { attempt, complain, refresh, request, send, store, WouldReplace } from "./store.js";

const WATCH_MILLISECONDS = 3000;
/** What the user has waved away in this tab. */
const dismissed = new Set();

/** @param {Editor} editor */
export function drawKeeping({ keeping, reading, edits }) {
  byId("kept").textContent = keeping ? statusOf(keeping) : "";
  byId("kept").title = keeping?.project ?? "Every edit is kept on this computer. Save writes a file of your own.";
  byId("kept").classList.toggle("bad", Boolean(keeping?.trouble));
  const doubts = edits ? 0 : (reading?.warnings.length ?? 0);
  fill(byId("banners"), ...(keeping ? bannersOf(keeping, doubts) : []));
}

/** @param {Keeping} keeping */
function statusOf({ project, hasWork, trouble }) {
  if (project && !hasWork) return "Saved";
  if (trouble) return "Not kept";
  return project ? "Edited since the last save" : hasWork ? "Kept on this computer" : "";
}

/**
 * @param {Keeping} keeping
 * @param {number} doubts
 */
function bannersOf({ trouble, changed, isResumed, project, source }, doubts) {
  /** @type {(kind: string, text: string, ...buttons: Child[]) => Child} */
  const banner = (kind, text, ...buttons) => {
    const close = () => dismissed.add(text) && refresh();
    return (
      !dismissed.has(text) &&
      element(
        "div",
        { class: `banner ${kind}`, role: "status" },
        element("span", {}, text),
        ...buttons,
        kind === "note" && button("✕", close, { "aria-label": "Put this note away" }),
      )
    );
  };
  const answer = (/** @type {string} */ file, /** @type {boolean} */ isTaken) => () =>
    send("change", { file, is_taken: isTaken });
  const anew = () => showingHowItWasRead(() => send("open", { name: project ?? source, is_anew: true }));
  return [
    trouble &&
      banner(
        "error",
        `Your edits are on screen, but cannot be kept on disk (${trouble}). Make room, or save them elsewhere.`,
        button("Try again", refresh),
        button("Save elsewhere…", saveAs),
      ),
    changed.project &&
      banner(
        "warning",
        `${changed.project} has changed on disk since it was opened here.`,
        button("Load it", answer("project", true), { title: "Undo brings yours back" }),
        button("Save mine as…", saveAs),
      ),
    changed.source &&
      banner(
        "warning",
        `${changed.source} has changed on disk.`,
        button("See what changed", answer("source", true)),
        button("Ignore", answer("source", false)),
      ),
    isResumed &&
      banner(
        "note",
        "Your work from last time is back.",
        (project ?? source) && button("Open the file without it", anew),
      ),
    doubts > 0 && banner("note", `⚠ The reading of the file has ${doubts} to check.`, button("Check", showReading)),
  ];
}

/**
 * Whether it is saved. Without a name it goes to the line's own file.
 * @param {{ folder?: string, name?: string }} target
 */
async function saveTo(target) {
  try {
    await attempt("save", target);
  } catch (error) {
    if (!(error instanceof WouldReplace)) throw error;
    if (!(await ask({ title: "Replace the file?", lines: [error.message], choices: ["Replace it"] }))) return false;
    await attempt("save", { ...target, may_replace: true });
  }
  return true;
}

function saveAs() {
  const { board, keeping } = store.editor;
  const stem = keeping?.project ? stemOf(keeping.project) : (board?.name.replace(/[\\/:*?"<>|]/g, " ").trim() ?? "");
  return chooseFile({
    title: "Save the line and its scenarios",
    verb: "Save",
    name: `${stem || "line"}.steadyline`,
    choose: (folder, name) => saveTo({ folder, name }),
  });
}

function save() {
  return store.editor.keeping?.project ? saveTo({}).catch(complain) : saveAs();
}

async function watchFiles() {
  const { keeping } = store.editor;
  if (document.hidden || !(keeping?.project || keeping?.source)) return;
  // The next edit says it, if the server has gone.
  const answer = await request("changes").catch(() => null);
  if (answer && JSON.stringify(await answer.json()) !== JSON.stringify(keeping.changed)) void refresh();
}

export function listenToKeeping() {
  onClick("#save", save);
  onClick("#save-as", saveAs);
  onClick("#close", () => send("close"));
  addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "s" || !store.editor.board) return;
    event.preventDefault();
    if (document.querySelector("dialog[open]")) return;
    // A field gives up what is being typed into it when it loses the focus.
    const focused = /** @type {HTMLElement} */ (document.activeElement);
    focused.blur();
    focused.focus({ preventScroll: true });
    void save();
  });
  addEventListener("focus", watchFiles);
  setInterval(watchFiles, WATCH_MILLISECONDS);
}
