"use strict";
const features = JSON.parse(document.getElementById("features").textContent);
features.forEach((cells, index) => {
  if (cells.length === 2) features[index] = [`${index + 1}`, cells[1], cells[0] || features[index - 1][2], "", "", "", "", ""];
});
const [search, body, shown, more] = ["search", "rows", "shown", "more"].map(id => document.getElementById(id));
const page = Number(body.dataset.page);
let limit = page;

function render() {
  const wanted = search.value.trim().toLowerCase();
  const matches = features.filter(([, name, status]) => name.toLowerCase().includes(wanted) || status.toLowerCase().includes(wanted));
  body.replaceChildren();
  for (const cells of matches.slice(0, limit)) {
    const row = body.insertRow();
    row.className = cells[2] === "Selected" ? "selected" : "";
    for (const text of cells) row.insertCell().textContent = text;
  }
  shown.textContent = `Showing ${body.rows.length.toLocaleString("en")} of ${matches.length.toLocaleString("en")}.`;
  more.hidden = matches.length <= limit;
}

search.addEventListener("input", () => { limit = page; render(); });
more.addEventListener("click", () => { limit += 10 * page; render(); });
render();
