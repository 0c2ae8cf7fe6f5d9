// Files on their way in: chosen, or dropped on the page.

import { chooseFile } from "./chooser.js";
import { byId, inputById, onClick } from "./dom.js";
import { showReading } from "./reading.js";
import { attempt, complain, send, store } from "./store.js";
import { viewName } from "./tabs.js";

// The server refuses a larger file by this, its first part, and so the rest need not be sent.
const MOST_BYTES_SENT = 33 * 2 ** 20;
const WHAT_A_DROP_DOES = {
  line: "Drop a line to open it, or a new version of this one",
  orders: "Drop the day's orders",
  skills: "Drop a skill matrix",
};

/** @typedef {"line" | "version" | "orders" | "skills"} Content */
/** What the browser's own chooser was opened for. @type {Content} */
let expected = "line";

/**
 * @param {Content} content
 * @param {File | undefined} file
 */
async function upload(content, file, isFolder = false) {
  if (!file) return;
  // A folder passes for a file until it is read.
  const bytes = await file
    .slice(0, MOST_BYTES_SENT)
    .arrayBuffer()
    .catch(() => null);
  if (!bytes || isFolder) return complain(`${file.name} is a folder, or cannot be read. Drop the file itself.`);
  const query = new URLSearchParams({ name: file.name });
  if (content === "version") query.set("version", "yes");
  if (content === "skills") query.set("as", inputById("skills-as").value);
  if (content === "skills") query.set("levels", inputById("skill-levels").value);
  const isLine = content === "line" || content === "version" || file.name.toLowerCase().endsWith(".steadyline");
  const sent = () => send(`${isLine ? "offer" : content}?${query}`, new Blob([bytes]));
  await (isLine ? showingHowItWasRead(sent) : sent());
}

/** @param {() => Promise<unknown>} open */
export async function showingHowItWasRead(open) {
  const before = store.editor;
  await open();
  const { reading, version, edits } = store.editor;
  if (store.editor !== before && reading?.notes.length && !version && !edits) showReading();
}

/** @param {Content} content */
function pick(content) {
  expected = content;
  byId("file").click();
}

/** @param {"line" | "version"} content */
function choose(content) {
  const title = content === "line" ? "Open a line" : "Take a new version of the spreadsheet";
  return chooseFile({
    title,
    verb: "Open",
    upload: () => pick(content),
    async choose(folder, name) {
      await showingHowItWasRead(() => attempt("open", { folder, name, is_version: content === "version" }));
      return true;
    },
  });
}

function contentOfADrop() {
  const view = store.editor.board ? viewName() : "";
  return view === "orders" ? "orders" : view === "people" ? "skills" : "line";
}

export function listenToFiles() {
  const input = inputById("file");
  input.addEventListener("change", () => upload(expected, input.files?.[0]).then(() => (input.value = "")));
  onClick("[data-open]", () => choose("line"));
  onClick("#take-version", () => choose("version"));
  onClick("[data-orders]", () => pick("orders"));
  onClick("[data-skills]", () => pick("skills"));
  onClick("#example", () => send("example"));
  onClick("[data-new]", async () => {
    await send("new");
    location.hash = "tasks";
  });

  const hover = (/** @type {boolean} */ isOver) => document.body.classList.toggle("is-dropping", isOver);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.dataset.drop = store.editor.board ? WHAT_A_DROP_DOES[contentOfADrop()] : "Drop the file to open it";
    hover(true);
  });
  addEventListener("dragleave", (event) =>
    hover(event.relatedTarget !== null && document.body.classList.contains("is-dropping")),
  );
  addEventListener("drop", (event) => {
    hover(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    const entry = [...event.dataTransfer.items].find((item) => item.kind === "file")?.webkitGetAsEntry();
    void upload(contentOfADrop(), event.dataTransfer.files[0], entry?.isDirectory);
  });
}

export function pickSkills() {
  pick("skills");
}
