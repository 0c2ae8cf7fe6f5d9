// What a new version of the line's file would change.

import { button, dialogById, element, fill } from "./dom.js";
import { showingHowItWasRead } from "./files.js";
import { counted } from "./format.js";
import { showReading } from "./reading.js";
import { send, store } from "./store.js";

const dialog = dialogById("version");

export function listenToVersion() {
  dialog.addEventListener("close", () => store.editor.version && send("forget"));
}

/**
 * @param {Version | null} version
 * @param {Reading | null} reading
 */
export function drawVersion(version, reading) {
  if (!version || !reading) return dialog.close();
  const { changes, count, remark } = version;
  const heads = ["", "What", "Before", "After"].map((label) => element("th", { scope: "col" }, label));
  const rows = changes.map(({ subject, what, before, after }) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, subject),
      ...[what, before, after].map((text) => element("td", {}, text)),
    ),
  );
  const table = element("table", {}, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...rows));
  const doubts = reading.warnings.length;
  const take = button("Update this line", () => send("version", { is_taken: true }), { class: "primary" });
  fill(
    dialog,
    element("h2", { id: "version-title" }, `${reading.name}: ${count ? counted(count, "change") : "no change"}`),
    element("p", {}, "Tasks are matched by their ids. Every scenario keeps its plan, and your other edits stay."),
    remark && element("p", { class: "message" }, remark),
    count > 0 && element("div", { class: "table", tabindex: 0 }, table),
    count > changes.length && element("p", { class: "quiet" }, `And ${count - changes.length} more.`),
    element(
      "div",
      { class: "choices" },
      reading.columns.length > 0 &&
        button(doubts ? `⚠ How it is read: ${doubts} to check` : "How it is read", showReading),
      element("span", { class: "spacer" }),
      take,
      button("Open as another line", () => showingHowItWasRead(() => send("version", { is_taken: false }))),
      button("Cancel", () => dialog.close()),
    ),
  );
  if (dialog.open) return;
  // It would open on top of the dialog that has just settled the reading.
  dialogById("reading").close();
  dialog.showModal();
  take.focus();
}
