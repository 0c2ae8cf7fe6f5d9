// How a file was read, or why it was not, with the choices that read it in another way.

import { byId, byKey, dialogById, element, fill, options, valueOf } from "./dom.js";
import { counted, sentence } from "./format.js";
import { send, store } from "./store.js";

const dialog = dialogById("reading");

export function showReading() {
  if (!store.editor.reading || dialog.open) return;
  dialog.showModal();
  byKey("close")?.focus({ preventScroll: true });
}

export function listenToReading() {
  byId("show-reading").addEventListener("click", showReading);
  dialog.addEventListener("close", () => store.editor.reading?.error && send("forget"));
}

/**
 * @param {"option" | "role"} path
 * @param {object} choice
 */
function reread(path, choice) {
  const { edits, reading } = store.editor;
  const question = `This reads the file anew, without your ${counted(edits, "edit")}. Undo goes back to the line as it is now.`;
  if (!edits || confirm(question)) void send(path, choice);
  else drawReading(reading);
}

/** @param {Reading | null} reading */
export function drawReading(reading) {
  if (!reading) return dialog.close();
  const { error, name } = reading;
  const isBusy = Boolean(store.editor.search);
  const close = element(
    "button",
    { class: !error && "primary", "data-key": "close", onclick: () => dialog.close() },
    error ? "Close" : "Continue",
  );
  fill(
    dialog,
    element("h2", { id: "reading-title" }, error ? `${name} cannot be read yet` : `How ${name} was read`),
    error && messageOf(error, "error", isBusy),
    ...reading.warnings.map((warning) => messageOf(warning, "warning", isBusy)),
    ...reading.notes.map((note) => element("p", {}, sentence(note))),
    !error &&
      !reading.notes.length &&
      element("p", {}, "The file states a line in full, so nothing had to be guessed."),
    reading.columns.length > 0 &&
      element(
        "p",
        { class: "quiet" },
        "Above each column is what it is read as. Change any that is wrong. With a time for each model, mark each as a time. Notes are printed with their tasks.",
      ),
    reading.columns.length > 0 && tableOf(reading, isBusy),
    element(
      "div",
      { class: "choices" },
      ...(reading.columns.length ? choicesOf(reading, isBusy) : []),
      element("span", { class: "spacer" }),
      close,
    ),
  );
  if (error) showReading();
}

/**
 * @param {Message} message
 * @param {"error" | "warning"} kind
 * @param {boolean} disabled
 */
function messageOf({ text, offers }, kind, disabled) {
  const buttons = offers.map(({ label, ...offer }) =>
    element("button", { disabled, onclick: () => reread("option", offer) }, label),
  );
  const lead = element("b", {}, kind === "error" ? "✕ " : "⚠ Check this: ");
  return element(
    "div",
    { class: `message ${kind}`, role: kind === "error" && "alert" },
    lead,
    text,
    element("div", { class: "choices" }, ...buttons),
  );
}

/**
 * @param {Reading} reading
 * @param {boolean} disabled
 */
function tableOf({ columns, roles, roleNames }, disabled) {
  const named = ["automatic", ...roles].map(
    (role) => /** @type {[string, string]} */ ([role, roleNames[role] ?? role]),
  );
  const faded = (/** @type {string} */ role) => !role && "unread";
  const selects = columns.map(({ index, label, role, isNote }) => {
    const choices = named.map(
      ([value, name]) => /** @type {[string, string]} */ ([value, isNote && value === "automatic" ? "notes" : name]),
    );
    const onchange = (/** @type {Event} */ event) => reread("role", { column: index, role: valueOf(event) });
    const attributes = {
      class: role && role !== "automatic" ? "role" : "unread",
      "aria-label": `What ${label} holds`,
      "data-key": `role ${index}`,
      disabled,
      onchange,
    };
    return element(
      "td",
      {},
      element("select", attributes, ...options([["", "not read"], ...choices], isNote ? "automatic" : role)),
    );
  });
  const labels = columns.map(({ label, role }) => element("th", { scope: "col", class: faded(role) }, label));
  const rows = columns[0].cells.map((_, row) =>
    element("tr", {}, ...columns.map(({ cells, role }) => element("td", { class: faded(role) }, cells[row]))),
  );
  const head = element("thead", {}, element("tr", {}, ...selects), element("tr", {}, ...labels));
  return element("div", { class: "table" }, element("table", {}, head, element("tbody", {}, ...rows)));
}

/**
 * @param {Reading} reading
 * @param {boolean} disabled
 */
function choicesOf(reading, disabled) {
  /** @type {(label: string, option: string, choices: [string, string][], chosen: string) => HTMLElement} */
  const choice = (label, option, choices, chosen) => {
    const onchange = (/** @type {Event} */ event) => reread("option", { option, value: valueOf(event) });
    return element(
      "label",
      {},
      `${label} `,
      element("select", { "data-key": option, disabled, onchange }, ...options(choices, chosen)),
    );
  };
  const sheets = [...new Set([...reading.sheets, reading.sheet])]
    .filter(Boolean)
    .map((name) => /** @type {[string, string]} */ ([name, name]));
  return [
    sheets.length > 1 && choice("Sheet", "sheet", [["", "automatic"], ...sheets], reading.sheet),
    choice(
      "Decimal mark",
      "decimal",
      [
        ["", "automatic"],
        [".", "point"],
        [",", "comma"],
      ],
      reading.decimal,
    ),
    choice(
      "Order of the rows",
      "keep-order",
      [
        ["", "means nothing"],
        ["all", "is the working order"],
        ["sections", "holds in each section"],
      ],
      reading.keepOrder,
    ),
  ];
}
