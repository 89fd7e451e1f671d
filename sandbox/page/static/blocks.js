// One function for each kind of block.

import { control } from "./controls.js";
import { h, plain, styled } from "./dom.js";

const SERIES_COLOURS = ["#1264a3", "#b6c2cc", "#2eb67d", "#ecb22e", "#e01e5a", "#7c3085"];

const BLOCKS = {
  text: styled,
  header: (block) => h("h3", {}, plain(block.text)),
  divider: () => h("hr"),
  image: (block) => h("div.muted", {}, block.alt_text),
  context: (block) =>
    h("div.context.muted", {}, block.elements.map((e) => (e.spans ? styled(e) : e.alt_text))),
  actions: (block, surface) =>
    h("div.actions", {}, block.elements.map((element) => control(element, block, surface))),
  section,
  input,
  table,
  data_table: table,
  data_visualization: chart,
};

export function drawBlocks(blocks, surface) {
  return h("div.blocks", {}, blocks.map((block) => BLOCKS[block.type](block, surface)));
}

function section(block, surface) {
  const fields = block.fields && h("div.fields", {}, block.fields.map(styled));
  const accessory = block.accessory && control(block.accessory, block, surface);
  return h("div.section", {}, h("div", {}, block.text && styled(block.text), fields), accessory);
}

function input(block, surface) {
  const error = surface.errors[block.block_id];
  const htmlFor = surface.idOf([block.block_id, block.element.action_id]);
  const optional = block.optional && h("span.muted", {}, " (opcional)");
  return h(
    error ? "div.input.invalid" : "div.input",
    {},
    h("label", { htmlFor }, plain(block.label), optional),
    control(block.element, block, surface),
    error && h("p.error", { role: "alert" }, error),
    block.hint && h("p.muted", {}, plain(block.hint)),
  );
}

function table(block) {
  const cell = (tag) => (text, column) => {
    const { align = "left", is_wrapped } = block.column_settings?.[column] ?? {};
    return h(`${tag}.${align}${is_wrapped ? ".wrapped" : ""}`, {}, styled(text));
  };
  const rows = block.rows.map((row, index) => h("tr", {}, row.map(cell(index ? "td" : "th"))));
  const caption = block.caption && h("caption", {}, block.caption);
  return h("div.scroller", {}, h("table", {}, caption, rows));
}

/** Every kind of chart is drawn as bars. */
function chart({ title, chart: { series, segments, axis_config: axes } }) {
  series ??= [{ name: title, data: segments }];
  const categories = axes?.categories ?? segments.map((segment) => segment.label);
  const values = series.flatMap(({ data }) => data.map((point) => point.value));
  const [lowest, highest] = [Math.min(0, ...values), Math.max(0, ...values)];
  const share = (value) => `${(100 * value) / (highest - lowest || 1)}%`;
  const number = (value) => value.toLocaleString("pt-BR", { maximumFractionDigits: 1 });

  const bar = (category) => ({ name, data }, index) => {
    const { value } = data.find((point) => point.label === category);
    const shape = h("div.bar", { title: `${name}, ${category}: ${number(value)}` });
    shape.style.height = share(Math.abs(value));
    shape.style.bottom = share(Math.min(value, 0) - lowest);
    shape.append(h("span", {}, number(value)));
    return coloured(shape, index);
  };
  const column = (category) =>
    h("div.column", {}, h("div.bars", {}, series.map(bar(category))), category);
  const legend = series.map(({ name }, index) => h("span", {}, coloured(h("i"), index), name));
  return h(
    "figure",
    {},
    h("figcaption", {}, title),
    axes?.y_label && h("div.axis.muted", {}, axes.y_label),
    h("div.plot.scroller", {}, categories.map(column)),
    h("div.legend.muted", {}, legend),
  );
}

function coloured(element, index) {
  element.style.background = SERIES_COLOURS[index % SERIES_COLOURS.length];
  return element;
}
