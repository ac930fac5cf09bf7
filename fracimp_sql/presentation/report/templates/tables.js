// Sort, filter and download the tables. Without scripts they are still all there to read.
"use strict";

const FEWEST_TO_FILTER = 9;
const words = new Intl.Collator(undefined, { numeric: true });

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

// A cell's unrounded numbers, as text: an estimate and its margin, one number, or none.
function numbers(cell) {
  return cell.dataset.v === undefined ? [] : cell.dataset.v.split(";");
}

// Cells with no number go last, whichever way the column is sorted.
function comparison(column, sign, isNumeric) {
  return (first, second) => {
    const cells = [first.cells[column], second.cells[column]];
    if (!isNumeric) return sign * words.compare(cells[0].textContent, cells[1].textContent);
    const [a, b] = cells.map((cell) => parseFloat(numbers(cell)[0]));
    return isNaN(a) - isNaN(b) || sign * (a - b) || 0;
  };
}

// A heading's clicks sort upwards, then downwards, and then restore the first order.
function makeSortable(table, rows) {
  const headings = [...table.tHead.rows[0].cells];
  headings.forEach((heading, column) => {
    const isNumeric = rows.some((row) => numbers(row.cells[column]).length);
    const button = element("button", { type: "button", textContent: heading.textContent, title: "Sort" });
    heading.replaceChildren(button);
    button.onclick = () => {
      const next = { null: "ascending", ascending: "descending" }[heading.getAttribute("aria-sort")];
      headings.forEach((each) => each.removeAttribute("aria-sort"));
      if (next) heading.setAttribute("aria-sort", next);
      const sign = next === "ascending" ? 1 : -1;
      table.tBodies[0].append(...(next ? [...rows].sort(comparison(column, sign, isNumeric)) : rows));
    };
  });
}

// Text that a spreadsheet would run as a formula gets a leading apostrophe.
function quoted(text) {
  return `"${text.replace(/^(?![-+]?[\d.]+$)(?=[=+\-@\t\r])/, "'").replaceAll('"', '""')}"`;
}

// The rows that are showing, with unrounded numbers. A margin of error gets a column of its own.
function csv(table) {
  const rows = [...table.tBodies[0].rows].filter((row) => !row.hidden);
  const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent);
  const widths = headings.map((_, n) => Math.max(0, ...rows.map((row) => numbers(row.cells[n]).length)));
  const fields = (cell, n) =>
    widths[n] ? Array.from({ length: widths[n] }, (_, k) => numbers(cell)[k] ?? "") : quoted(cell.textContent);
  const top = headings.flatMap((text, n) => (widths[n] > 1 ? [text, `${text}, margin of error`] : [text])).map(quoted);
  return [top, ...rows.map((row) => [...row.cells].flatMap(fields))].map((line) => line.join(",") + "\r\n").join("");
}

function download(table, name) {
  const url = URL.createObjectURL(new Blob(["\ufeff", csv(table)], { type: "text/csv" }));
  const file = name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60);
  element("a", { href: url, download: `${file}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10000);
}

for (const box of document.querySelectorAll(".table")) {
  const table = box.querySelector("table");
  const rows = [...table.tBodies[0].rows];
  const tools = element("div", { className: "tools" });
  makeSortable(table, rows);
  if (rows.length >= FEWEST_TO_FILTER) {
    const filter = element("input", { type: "search", placeholder: "Filter rows", ariaLabel: "Filter rows" });
    const texts = rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase());
    filter.oninput = () => rows.forEach((row, n) => (row.hidden = !texts[n].includes(filter.value.toLowerCase())));
    tools.append(filter);
  }
  const save = () => download(table, box.dataset.name);
  tools.append(element("button", { type: "button", textContent: "Download CSV", onclick: save }));
  box.append(tools);
}
