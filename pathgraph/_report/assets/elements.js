// Building the page. A user's text only ever becomes a text node, so it cannot become markup.

const byId = (id) => document.getElementById(id);
const DATA = JSON.parse(byId("data").textContent);
const LEVEL = DATA.level;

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

function button(text, attributes, act) {
  const node = html("button", { type: "button", ...attributes }, text);
  node.addEventListener("click", act);
  return node;
}

/** A link that leaves the page. The address must be one that pathgraph made from a checked ID. */
function outwardLink(href, text, title) {
  const node = html("a", { href, title, target: "_blank", rel: "noopener noreferrer", class: "source" }, text);
  node.addEventListener("click", (event) => event.stopPropagation());
  return node;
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
const isFound = (p) => !missing(p) && p < LEVEL;

function headingOf(pathway) {
  const { id, title } = DATA.pathways[pathway];
  if (!title || title === id) return id;
  return title.endsWith(")") ? `${title}, ${id}` : `${title} (${id})`;
}

// A pathway's genes come as the steps from one number to the next.
for (const { genes } of DATA.pathways) {
  for (let at = 1; at < genes.length; at++) genes[at] += genes[at - 1];
}

// Each ranked row gets its leading genes with their directions, and the rows of the family that it stands for.
for (const rows of [RANKED, REGULATORS]) {
  for (const row of rows) row.family = [];
  rows.forEach((row, at) => {
    row.leading = row.leading.map((symbol, place) => [symbol, { "+": "up", "-": "down" }[row.ways[place]] ?? ""]);
    row.under = row.under === at ? undefined : rows[row.under];
    row.under?.family.push(row);
  });
}

/** A gene's symbol, as a link where it has an Entrez ID. A number that no table has named may be any number. */
function geneLink([id, symbol]) {
  return /^[1-9]\d{0,9}$/.test(id) && symbol !== id ? outwardLink(`https://www.ncbi.nlm.nih.gov/gene/${id}`, symbol, "NCBI Gene") : symbol;
}

const GENES_BY_SYMBOL = new Map(DATA.genes.map((gene) => [gene[1], gene]));
const symbolLink = (symbol) => geneLink(GENES_BY_SYMBOL.get(symbol) ?? [symbol, symbol]);
const withCommas = (nodes) => nodes.flatMap((node, at) => (at ? [", ", node] : [node]));

const WENT = { up: "↑", down: "↓", "": "" };
/** Genes or factors, each given with its direction, as links with arrows. */
const withArrows = (genes) => withCommas(genes.map(([symbol, way]) => html("span", { class: `unbroken ${way}` }, symbolLink(symbol), WENT[way])));

/** A pathway's ID, as a link where its source is known. */
function pathwayLink(pathway, text = DATA.pathways[pathway].id) {
  const { id, source } = DATA.pathways[pathway], [name, address] = DATA.sources[source] ?? [];
  return name ? outwardLink(address.replace("{}", id), text, name) : text;
}

const ARROWS = { up: "▲", down: "▼", mixed: "◆" };
const directionOf = (word) => (word ? html("span", { class: `direction ${word}` }, `${ARROWS[word]} ${word}`) : "");

/** The words of a filter, in lower case. */
const wordsOf = (input) => input.value.toLowerCase().split(/[\s,;]+/).filter(Boolean);
