// The page: draws the state that the server streams, and sends back what the person does.

import { byId, dialogFrame, h, plain, redraw } from "./dom.js";
import { Surface } from "./surface.js";

const TOAST_MILLISECONDS = 5000;
const CLOCK = new Intl.DateTimeFormat("pt-BR", {
  timeStyle: "short",
  timeZone: "America/Sao_Paulo",
});

const surfaces = new Map();
const articles = new Map();
const dmsRead = new Map();
let state, stream, toastTimer;
let person = "";
let tab = "messages";

async function send(gesture) {
  try {
    const request = { method: "POST", body: JSON.stringify(gesture) };
    const response = await fetch(`gesture?person=${person}`, request);
    if (response.ok) return await response.json();
    toast(await response.text());
  } catch {
    toast("Sem conexão com a demonstração.");
  }
  return null;
}

const typing = (text) => ({ kind: text.startsWith("/") ? "command" : "message", text });

function toast(text) {
  byId("toast").textContent = text;
  byId("toast").showPopover();
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId("toast").hidePopover(), TOAST_MILLISECONDS);
}

function become(id) {
  person = id;
  stream?.close();
  stream = new EventSource(`live?person=${person}`);
  stream.onerror = () => toast("Sem conexão com a demonstração.");
  stream.onmessage = (event) => {
    state = JSON.parse(event.data);
    draw();
  };
  if (tab === "home") send({ kind: "open", tab });
}

function openTab(name) {
  tab = name;
  send({ kind: "open", tab });
  draw();
}

function surfaceFor(data) {
  if (!surfaces.has(data.id)) surfaces.set(data.id, new Surface(send));
  return surfaces.get(data.id).update(data, state.members);
}

function draw() {
  if (!state) return;
  byId("home").hidden = tab !== "home";
  byId("conversation").hidden = tab !== "messages";
  drawPeople();
  drawControls();
  drawMessages();
  drawHome();
  drawModal();
}

function drawPeople() {
  for (const { id, dms } of state.people) {
    if (!dmsRead.has(id) || (id === state.me && tab === "messages")) dmsRead.set(id, dms);
  }
  const people = state.people.map((each) => ({ ...each, unread: each.dms - dmsRead.get(each.id) }));
  const choice = ({ id, name, role, unread }) =>
    h(
      "button.person",
      { id: `person-${id}`, "aria-pressed": id === state.me, onclick: () => become(id) },
      h("span.avatar", { "aria-hidden": true }, name[0]),
      h("span.who", {}, name, h("small", {}, role)),
      unread > 0 && h("span.badge", { title: "Mensagens novas" }, String(unread)),
    );
  redraw(byId("people"), [people, state.me], () => people.map(choice));
  for (const name of ["home", "messages"]) byId(`tab-${name}`).ariaSelected = name === tab;
}

function drawControls() {
  const toggle = ([name, checked], index) => {
    const onchange = async ({ target }) => {
      const on = target.checked;
      if (!(await send({ kind: "switch", name, on }))) target.checked = !on;
    };
    const box = { id: `switch-${index}`, type: "checkbox", role: "switch", checked, onchange };
    return h("label.switch", {}, h("input", box), name);
  };
  const switches = Object.entries(state.switches);
  byId("switches-title").hidden = !switches.length;
  redraw(byId("switches"), switches, () => switches.map(toggle));

  const chip = (label, gesture, title) =>
    h("button.chip", { title, onclick: () => send(gesture) }, label);
  redraw(byId("suggestions"), [state.suggestions, state.shortcuts], () => [
    ...state.suggestions.map((text) => chip(text, typing(text))),
    ...Object.entries(state.shortcuts).map(([label, callback]) =>
      chip(`⚡ ${label}`, { kind: "shortcut", callback }, "Atalho global"),
    ),
  ]);
}

function drawMessages() {
  const list = byId("messages");
  const atBottom = list.scrollHeight - list.scrollTop - list.clientHeight < 1;
  const shown = state.messages.map((message) => {
    if (!articles.has(message.id)) articles.set(message.id, h("article"));
    const surface = surfaceFor(message);
    redraw(articles.get(message.id), surface.looks, () => messageParts(message, surface));
    return articles.get(message.id);
  });
  const changed = shown.length !== list.children.length || shown.some((a) => !a.isConnected);
  if (changed) list.replaceChildren(...shown);
  if (changed || atBottom) list.scrollTop = list.scrollHeight;
}

function messageParts(message, surface) {
  const byline = h(
    "div.byline",
    {},
    h("strong", {}, message.author ?? "pontobot"),
    !message.author && h("span.tag", {}, "APP"),
    h("time.muted", {}, CLOCK.format(message.postedAt * 1000)),
    message.ephemeral && h("span.muted", {}, "· Visível só para você"),
  );
  const file = ({ id, name, size }) =>
    h(
      "a.file",
      { href: `files/${id}?person=${state.me}`, download: name },
      h("strong", {}, name),
      h("span.muted", {}, `Baixar · ${Math.ceil(size / 1000)} kB`),
    );
  return [
    message.author
      ? h("span.avatar", { "aria-hidden": true }, message.author[0])
      : h("span.avatar.bot", { "aria-hidden": true }, "P"),
    h("div", {}, byline, surface.draw(), message.files.map(file)),
  ];
}

function drawHome() {
  const home = state.home && surfaceFor(state.home);
  redraw(byId("home"), home?.looks ?? null, () => home?.draw() ?? h("p.muted", {}, "Carregando…"));
}

function drawModal() {
  const dialog = byId("modal");
  if (!state.modal) return dialog.close();
  const form = surfaceFor(state.modal);
  const scrolled = dialog.querySelector(".body")?.scrollTop ?? 0;
  redraw(dialog, form.looks, () => modalForm(form));
  dialog.querySelector(".body").scrollTop = scrolled;
  dialog.oncancel = (event) => {
    event.preventDefault();
    form.close();
  };
  if (!dialog.open) dialog.showModal();
}

function modalForm(form) {
  const { title, submit, close } = form.data;
  const onclick = () => form.close();
  const cancel = h("button.button", { type: "button", onclick }, plain(close) ?? "Fechar");
  const confirm = submit && h("button.button.primary", {}, plain(submit));
  const onsubmit = async (event) => {
    event.preventDefault();
    if (!confirm) return;
    confirm.disabled = true;
    form.errors = (await form.gesture("submit"))?.errors ?? {};
    confirm.disabled = false;
    drawModal();
    byId("modal").querySelector(".invalid :is(input, select, textarea)")?.focus();
  };
  return h("form", { onsubmit }, dialogFrame("modal", title, form.draw(), [cancel, confirm]));
}

byId("tab-home").onclick = () => openTab("home");
byId("tab-messages").onclick = () => openTab("messages");
byId("composer").onsubmit = async (event) => {
  event.preventDefault();
  const box = byId("typed");
  const text = box.value.trim();
  if (!text) return;
  box.value = "";
  if (!(await send(typing(text)))) box.value ||= text;
};
become("");
