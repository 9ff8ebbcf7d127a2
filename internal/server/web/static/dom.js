// Builds elements without parsing markup, so that text from users' files stays text.

/**
 * @typedef {Node | string | null} Child
 * @typedef {Record<string, string | number | boolean | (() => void)>} Attributes A function handles clicks.
 * @typedef {HTMLElement | SVGElement} Built
 */

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const inputById = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @type {(element: Built, attributes: Attributes, children: Child[]) => Built} */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.onclick = value;
    else element.setAttribute(name, String(value));
  }
  element.append(...children.filter((child) => child !== null));
  return element;
}

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => Built} */
export const h = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => Built} */
export const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(label: string, key: string, click: () => void) => Element} */
export const link = (label, key, click) => h("button", { "data-key": key, click }, label);

/** @type {(old: Node, fresh: Node) => void} */
function patch(old, fresh) {
  if (!(old instanceof HTMLElement || old instanceof SVGElement)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  const model = /** @type {Built} */ (fresh);
  for (const name of old.getAttributeNames()) if (!model.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of model.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  old.onclick = model.onclick;
  patchChildren(old, [...model.childNodes]);
}

/** @type {(parent: Node, children: Node[]) => void} */
function patchChildren(parent, children) {
  const olds = [...parent.childNodes];
  children.forEach((child, i) => {
    if (!olds[i]) parent.appendChild(child);
    else if (olds[i].nodeName === child.nodeName) patch(olds[i], child);
    else olds[i].replaceWith(child);
  });
  for (const old of olds.slice(children.length)) old.remove();
}

/**
 * Gives parent these children. It changes the present ones in place, so that a
 * new tick takes away neither a click under way nor the focus, which follows
 * its data-key.
 * @type {(parent: Element, ...children: Child[]) => void}
 */
export function fill(parent, ...children) {
  const key = parent.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
  patchChildren(parent, children.filter((child) => child !== null).map((child) => (typeof child === "string" ? new Text(child) : child)));
  if (key) /** @type {HTMLElement | null} */ (parent.querySelector(`[data-key="${CSS.escape(key)}"]`))?.focus({ preventScroll: true });
}
