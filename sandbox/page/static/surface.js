// A message, a modal or the Home tab, with what has been typed into it but not yet sent.

import { drawBlocks } from "./blocks.js";

export class Surface {
  errors = {};
  #typed = new Map();
  #isClosing = false;

  constructor(send) {
    this.send = send;
  }

  update(data, members) {
    Object.assign(this, { data, members });
    const present = new Set(data.fields.map(({ key }) => this.idOf(key)));
    for (const id of this.#typed.keys()) if (!present.has(id)) this.#typed.delete(id);
    return this;
  }

  /** What the drawing depends on. Values are left out: typing must not redraw a field. */
  get looks() {
    return [{ ...this.data, fields: null }, this.errors];
  }

  draw() {
    return drawBlocks(this.data.blocks, this);
  }

  idOf(key) {
    return [this.data.id, ...key].map(encodeURIComponent).join("/");
  }

  entered(key) {
    const id = this.idOf(key);
    if (this.#typed.has(id)) return this.#typed.get(id);
    return this.data.fields.find((field) => this.idOf(field.key) === id).value;
  }

  enter(key, value) {
    this.#typed.set(this.idOf(key), value);
  }

  act(key) {
    return this.gesture("act", { key });
  }

  /** Once only: Chromium may cancel a dialog twice for one Escape. */
  async close() {
    if (this.#isClosing) return;
    this.#isClosing = true;
    if (!(await this.gesture("close"))) this.#isClosing = false;
  }

  gesture(kind, details) {
    const fields = this.data.fields.map(({ key }) => ({ key, value: this.entered(key) }));
    return this.send({ kind, surface: this.data.id, fields, ...details });
  }
}
