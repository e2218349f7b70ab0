// Building the page. A user's text only ever becomes a text node, so it cannot become markup.

const byId = (id) => document.getElementById(id);
const DATA = JSON.parse(byId("data").textContent);
const LEVEL = 0.05;

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const missing = (value) => value === null || value === undefined;
const whole = (value) => (missing(value) ? "" : value.toLocaleString("en"));

function decimal(value) {
  if (missing(value)) return "";
  const small = value !== 0 && Math.abs(value) < 0.1;
  return (small ? value.toPrecision(2) : value.toFixed(2)).replace("-", "−");
}

function pvalue(value) {
  if (missing(value)) return "";
  if (value < 1e-300) return "< 1e-300";
  return value < 0.001 ? value.toExponential(1) : value.toPrecision(2);
}

/** The rows of a table that came as columns. */
function rowsOf(table) {
  const columns = Object.entries(table ?? {});
  return (columns[0]?.[1] ?? []).map((_, at) => Object.fromEntries(columns.map(([name, values]) => [name, values[at]])));
}

const [RANKED, REGULATORS, TESTED, CORES] = [DATA.ranking, DATA.regulators, DATA.test, DATA.cores].map(rowsOf);
const symbolOf = (gene) => DATA.genes[gene][1];
const titleOf = (pathway) => DATA.pathways[pathway].title || DATA.pathways[pathway].id;
const ARROWS = { up: "▲", down: "▼", mixed: "◆" };
const directionOf = (word) => (word ? html("span", { class: `direction ${word}` }, `${ARROWS[word]} ${word}`) : "");

/** The words of a filter, in lower case. */
const wordsOf = (input) => input.value.toLowerCase().split(/[\s,;]+/).filter(Boolean);
