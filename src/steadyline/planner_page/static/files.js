// Files in and out.

import { all, byId, element, inputById } from "./dom.js";
import { showReading } from "./reading.js";
import { complain, inTurn, request, send, store } from "./store.js";

// The server refuses a larger file by this, its first part, and so the rest need not be sent.
const MOST_BYTES_SENT = 33 * 2 ** 20;

/** @param {File | undefined} file */
async function upload(file, isFolder = false) {
  if (!file) return;
  // A folder passes for a file until it is read.
  const bytes = await file
    .slice(0, MOST_BYTES_SENT)
    .arrayBuffer()
    .catch(() => null);
  if (!bytes || isFolder) return complain(`${file.name} is a folder, or cannot be read. Drop the file itself.`);
  const before = store.editor;
  await send(`upload?name=${encodeURIComponent(file.name)}`, new Blob([bytes]));
  if (store.editor !== before && store.editor.reading?.notes.length) showReading();
}

/**
 * After any edit that is still on its way, such as that of a field which has just lost the focus.
 * @param {string} kind
 */
function download(kind) {
  return inTurn(async () => {
    const href = URL.createObjectURL(await (await request(`download/${kind}`)).blob());
    const stem = store.editor.board?.file.replace(/\.[^.]*$/, "");
    element("a", {
      href,
      download: `${stem}-${kind === "json" ? "solution" : kind === "yaml" ? "line" : "plan"}.${kind}`,
    }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}

export function listenToFiles() {
  const input = inputById("file");
  input.addEventListener("change", () => upload(input.files?.[0]).then(() => (input.value = "")));
  for (const id of ["choose", "open"]) byId(id).addEventListener("click", () => input.click());
  byId("example").addEventListener("click", () => send("example"));
  for (const button of all("[data-download]"))
    button.addEventListener("click", () => download(button.dataset.download ?? ""));

  const hover = (/** @type {boolean} */ isOver) => document.body.classList.toggle("is-dropping", isOver);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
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
    void upload(event.dataTransfer.files[0], entry?.isDirectory);
  });
}
