// Building the page. Text only ever becomes a text node or an attribute's value, so no name can become markup.

/**
 * Keys that start with `on` are listeners, and `style` takes CSS properties. An attribute that is false is left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, unknown>} attributes
 * @param {...Child} children
 */
export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * An element of a drawing.
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Record<string, unknown>} attributes
 * @param {...Child} children
 */
export function shape(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @template {HTMLElement | SVGElement} Made
 * @param {Made} made
 * @param {Record<string, unknown>} attributes
 * @param {Child[]} children
 */
function filled(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) {
      made.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    } else if (name === "style") {
      for (const [property, setting] of Object.entries(Object(value))) made.style.setProperty(property, setting);
    } else if (value !== false && value !== undefined) {
      made.setAttribute(name, value === true ? "" : String(value));
    }
  }
  made.append(...present(children));
  return made;
}

/** @param {Child[]} children */
function present(children) {
  return /** @type {(Node | string)[]} */ (children.filter(Boolean));
}

/**
 * It keeps the focus when it is drawn anew.
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {Record<string, unknown>} more
 */
export function button(label, onclick, more = {}) {
  return element("button", { type: "button", "data-key": more["aria-label"] ?? label, onclick, ...more }, label);
}

/**
 * @param {string} selector
 * @param {(target: HTMLElement) => unknown} listener
 */
export function onClick(selector, listener) {
  for (const target of all(selector)) target.addEventListener("click", () => listener(target));
}

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/**
 * Gives the width of a text in the font of that element.
 * @param {HTMLElement} styled
 */
export function rulerFor(styled) {
  const { fontWeight, fontSize, fontFamily } = getComputedStyle(styled);
  return (/** @type {string} */ text) => {
    ruler.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    return ruler.measureText(text).width;
  };
}

/** @param {string} id */
export function dialogById(id) {
  return /** @type {HTMLDialogElement} */ (byId(id));
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id */
export function inputById(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/**
 * @param {string} selector
 * @param {ParentNode} within
 */
export function all(selector, within = document) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);
}

/** @param {Event} event */
export function valueOf(event) {
  return /** @type {HTMLInputElement} */ (event.target).value;
}

/** @param {string} key */
export function byKey(key) {
  return /** @type {HTMLElement | null} */ (document.querySelector(`[data-key="${CSS.escape(key)}"]`));
}

/**
 * Replaces the children. The focus, and what is being typed, pass to the new element with the same `data-key`.
 * @param {HTMLElement} parent
 * @param {...Child} children
 */
export function fill(parent, ...children) {
  const focused = document.activeElement;
  const key = focused instanceof HTMLElement && parent.contains(focused) ? focused.dataset.key : undefined;
  const isTyping = focused instanceof HTMLInputElement && focused.value !== focused.defaultValue;
  // An input that is taken away with its focus would report what it holds as a change.
  if (isTyping && key) focused.defaultValue = focused.value;
  const fresh = element("div", {}, ...children);
  if (focused instanceof HTMLSelectElement && replaceAround(focused, parent, fresh)) return;
  parent.replaceChildren(...fresh.childNodes);
  const heir = key === undefined ? null : byKey(key);
  heir?.focus({ preventScroll: true });
  if (heir instanceof HTMLInputElement) {
    if (isTyping) heir.value = focused.value;
    else heir.select();
  }
}

/**
 * Replaces all but a list that stays as it is, since the user may just have opened it. False where it does not stay.
 * @param {HTMLSelectElement} list
 * @param {Node} old
 * @param {Node} fresh
 * @returns {boolean}
 */
function replaceAround(list, old, fresh) {
  const [olds, news] = [[...old.childNodes], [...fresh.childNodes]];
  const at = olds.findIndex((child) => child.contains(list));
  if (at < 0 || olds.length !== news.length) return false;
  const heir = news[at];
  const stays =
    olds[at] === list
      ? heir instanceof HTMLSelectElement && heir.isEqualNode(list) && heir.value === list.value
      : replaceAround(list, olds[at], heir);
  if (stays) olds.forEach((child, n) => n === at || child.replaceWith(news[n]));
  return stays;
}

/**
 * @param {[value: string, label: string][]} choices
 * @param {string} chosen
 */
export function options(choices, chosen) {
  return choices.map(([value, label]) => element("option", { value, selected: value === chosen }, label));
}
