// Buttons and fields. `surface` is a Surface (surface.js): it holds values and sends gestures.

import { byId, dialogFrame, h, link, plain, styled } from "./dom.js";

const INPUT_TYPES = {
  plain_text_input: "text",
  email_text_input: "email",
  url_text_input: "url",
  number_input: "number",
  datepicker: "date",
  timepicker: "time",
};

export function control(element, block, surface) {
  if (element.type === "image") return h("span.muted", {}, element.alt_text);
  const key = [block.block_id, element.action_id];
  const act = async () => (await confirmed(element.confirm)) && surface.act(key);
  if (element.type === "button") return button(element, act);
  const field = {
    id: surface.idOf(key),
    value: surface.entered(key),
    label: plain(block.label ?? element.placeholder),
    set: (value) => surface.enter(key, value),
    commit: () => (block.type !== "input" || block.dispatch_action) && act(),
  };
  if (element.type in INPUT_TYPES) return input(element, field);
  const options = element.type.includes("users") ? memberOptions(surface) : optionsOf(element);
  if (element.type === "radio_buttons") return choices("radio", options, field);
  if (Array.isArray(field.value)) return choices("checkbox", options, field);
  return menu(element, options, field);
}

function button(element, act) {
  const selector = `${element.url ? "a" : "button"}.button.${element.style ?? "default"}`;
  const kind = element.url ? link(element.url) : { type: "button" };
  return h(selector, { ...kind, onclick: act }, plain(element.text));
}

function input(element, field) {
  const type = INPUT_TYPES[element.type];
  return h(element.multiline ? "textarea" : "input", {
    ...(element.multiline ? { rows: 3 } : { type }),
    id: field.id,
    value: field.value ?? "",
    placeholder: plain(element.placeholder),
    min: element.min_value,
    max: element.max_value,
    step: element.is_decimal_allowed ? "any" : null,
    "aria-label": field.label,
    oninput: (event) => field.set(event.target.value),
    onchange: field.commit,
  });
}

function menu(element, options, field) {
  const prompt = element.type === "overflow" ? "⋯" : (plain(element.placeholder) ?? "Escolha");
  const onchange = (event) => {
    field.set(event.target.value);
    field.commit();
  };
  return h(
    "select",
    { id: field.id, "aria-label": field.label, onchange },
    h("option", { value: "" }, prompt),
    options.map(({ value, text }) =>
      h("option", { value, selected: value === field.value }, plain(text)),
    ),
  );
}

function choices(type, options, field) {
  const onchange = (event) => {
    const checked = [...event.currentTarget.querySelectorAll(":checked")].map((box) => box.value);
    field.set(type === "radio" ? checked[0] : checked);
    field.commit();
  };
  const choice = ({ value, text, description }, index) => {
    const checked = [field.value].flat().includes(value);
    const box = h("input", { type, value, checked, name: field.id, id: `${field.id}/${index}` });
    const note = description && h("div.muted", {}, styled(description));
    return h("label", {}, box, h("div", {}, styled(text), note));
  };
  return h("fieldset", { "aria-label": field.label, onchange }, options.map(choice));
}

const optionsOf = (element) => (element.option_groups ?? [element]).flatMap((g) => g.options);

const memberOptions = (surface) =>
  surface.members.map(({ id, name }) => ({
    value: id,
    text: { spans: [{ text: name, styles: [] }] },
  }));

function confirmed(question) {
  if (!question) return true;
  const dialog = byId("confirmation");
  const answer = (text, style, value) =>
    h(`button.button.${style}`, { onclick: () => dialog.close(value) }, plain(text));
  const buttons = [
    answer(question.deny, "default", ""),
    answer(question.confirm, question.style ?? "primary", "yes"),
  ];
  dialog.replaceChildren(...dialogFrame(dialog.id, question.title, styled(question.text), buttons));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}
