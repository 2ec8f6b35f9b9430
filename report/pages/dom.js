// Small helpers. The page's scripts are joined into one module, this one first.

const byId = (id) => document.getElementById(id);

// Strings among the children become text nodes, so no SKU or order is ever read as markup.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) node.append(child);
  return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const number = new Intl.NumberFormat("en-US", { maximumFractionDigits: 1 }).format;
const percent = (share) => `${Math.round(100 * share)}%`;
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const meter = (share) => html("i", { class: "meter" }, html("b", { style: `width:${percent(share)}` }));
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const cell = (tag, text, kind = "") => html(tag, { class: kind }, `${text}`);

function factTable(facts) {
  const rows = Object.entries(facts).map(([name, value]) => html("tr", {}, cell("td", name, "muted"), cell("td", value)));
  return html("table", { class: "facts" }, html("tbody", {}, rows));
}
