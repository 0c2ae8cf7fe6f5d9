// Makes a click mean what the user saw when it began.

/** @type {Promise<void> | null} */
let press = null;

/** Resolves once no press is under way. A button that is drawn anew between press and release gets no click. */
export async function released() {
  while (press) await press;
}

/** @param {PointerEvent} event */
function hold(event) {
  // A list that opens takes the release for itself, and a menu does too.
  if (press || event.button !== 0 || /** @type {Element} */ (event.target).closest("select")) return;
  const listening = new AbortController();
  press = new Promise((resolve) => {
    const end = () => {
      listening.abort();
      // After the click that follows.
      setTimeout(() => {
        press = null;
        resolve();
      });
    };
    for (const kind of ["pointerup", "pointercancel", "contextmenu", "dragstart"])
      addEventListener(kind, end, { capture: true, signal: listening.signal });
    addEventListener("blur", end, { signal: listening.signal });
  });
}

/**
 * The second half of a double click would meet whatever has taken the button's place. Only a counter wants it.
 * @param {MouseEvent} event
 */
function dropRepeat(event) {
  const button = /** @type {Element} */ (event.target).closest("button");
  if (event.detail < 2 || !button || button.closest("[data-repeats]")) return;
  event.preventDefault();
  event.stopPropagation();
}

export function listenToClicks() {
  addEventListener("pointerdown", hold, { capture: true });
  addEventListener("click", dropRepeat, { capture: true });
}
