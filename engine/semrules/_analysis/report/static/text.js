// The page's data, and how values are put into words. Text reaches the page only as text nodes.

const PAGE = JSON.parse(document.getElementById("page-data").textContent);
const RULES = PAGE.rules.map(([ref, says, cites]) => ({ ref, says, cites }));
const HOUR = 60;
const DAY = 24 * HOUR;

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(Infinity).filter(Boolean));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// Times are minutes from the start of the window. They are shown in UTC, whatever the reader's zone.
function stamp(time) {
  const text = new Date(Math.round(PAGE.origin + time * 60) * 1000).toISOString();
  return text.slice(0, text.slice(17, 19) === "00" ? 16 : 19).replace("T", " ");
}

const clock = (time) => stamp(time).slice(11);
const PLAIN = new Intl.NumberFormat("en-IE", { maximumFractionDigits: 3 });
const FIXED = new Intl.NumberFormat("en-IE", { minimumFractionDigits: 3, maximumFractionDigits: 3 });
const plain = (value) => PLAIN.format(value + 0);
const mw = (value) => (value === null ? "unknown" : `${plain(Math.round(value * 100) / 100)} MW`);
const mwh = (value) => (value === null ? "unknown" : `${FIXED.format(value)} MWh`);
const spaced = (name) => name.replaceAll("_", " ");

// The parts of a hover card.
const block = (title, ...children) => html("section", {}, html("h4", {}, title), children);
const entry = (name, ...values) =>
  html("div", { class: "entry" }, html("span", {}, name), values.map((value) => html("b", {}, value)));
const aside = (text) => html("p", { class: "aside" }, text);

function ruleText(number) {
  const rule = RULES[number];
  if (!rule?.says) return null;
  return html("p", { class: "rule" }, rule.says, " ", html("small", {}, `${rule.cites} · ${rule.ref}`));
}
