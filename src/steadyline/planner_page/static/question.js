// A question in a dialog.

import { all, dialogById, element, fill } from "./dom.js";

/**
 * The first of the choices is what Enter does. Resolves to null if it is cancelled.
 * @param {{ title: string, lines?: string[], field?: [label: string, value: string], choices: string[] }} question
 * @returns {Promise<{ choice: string, text: string } | null>}
 */
export function ask({ title, lines = [], field, choices }) {
  const dialog = dialogById("question");
  const input = element("input", { value: field?.[1], required: true, autocomplete: "off" });
  const buttons = choices.map((choice, n) => element("button", { value: choice, class: !n && "primary" }, choice));
  const cancel = element("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  fill(
    dialog,
    element(
      "form",
      { method: "dialog" },
      element("h2", { id: "question-title" }, title),
      ...lines.map((line) => element("p", {}, line)),
      field && element("label", {}, field[0], input),
      element("div", { class: "choices" }, element("span", { class: "spacer" }), ...buttons, cancel),
    ),
  );
  dialog.returnValue = "";
  dialog.showModal();
  all("input, button", dialog)[0].focus();
  input.select();
  return new Promise((resolve) => {
    const end = () => resolve(dialog.returnValue ? { choice: dialog.returnValue, text: input.value.trim() } : null);
    dialog.addEventListener("close", end, { once: true });
  });
}
