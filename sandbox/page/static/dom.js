// Elements are built, never parsed from text, so that outside text stays text.

// Emoji that browsers draw in black and white unless a variation selector follows.
const DRAWN_AS_TEXT = /[⚠⚪✏⏱🗓↩](?!\uFE0F)/gu;

/** h("p.note", {title: "…"}, children…). Keys with a dash are attributes; the rest, properties. */
export function h(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(properties)) {
    if (value === undefined || value === null) continue;
    if (name.includes("-")) element.setAttribute(name, value);
    else element[name] = value;
  }
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

export const byId = (id) => document.getElementById(id);

export const plain = (text) => text?.spans.map((span) => span.text).join("");

export function link(url) {
  return /^(https?|mailto):/i.test(url) ? { href: url, target: "_blank", rel: "noreferrer" } : {};
}

export function styled(text) {
  const root = h("div.text");
  let quote = null;
  for (const span of text.spans) {
    const styles = span.styles.filter((style) => style !== "quote");
    const words = span.text.replace(DRAWN_AS_TEXT, "$&\uFE0F");
    const node = h([span.url ? "a" : "span", ...styles].join("."), link(span.url), words);
    if (!span.styles.includes("quote")) quote = null;
    else quote ??= root.appendChild(h("blockquote"));
    (quote ?? root).append(node);
  }
  return root;
}

const drawn = new WeakMap();

/** Draws again only when `data` has changed, and gives the focus back to whatever had it. */
export function redraw(element, data, draw) {
  const signature = JSON.stringify(data);
  if (drawn.get(element) === signature) return;
  drawn.set(element, signature);
  const focused = element.contains(document.activeElement) && document.activeElement.id;
  element.replaceChildren(...[draw()].flat().filter(Boolean));
  if (focused) byId(focused)?.focus();
}

export function dialogFrame(id, title, body, buttons) {
  return [
    h("header", {}, h("h2", { id: `${id}-title` }, plain(title))),
    h("div.body", {}, body),
    h("footer", {}, buttons),
  ];
}
