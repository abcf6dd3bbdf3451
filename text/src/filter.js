// Keeps the rows that have every word of the filter.
const filter = document.getElementById("filter");
const rows = Array.from(document.querySelectorAll("#rows tbody tr"));
filter?.addEventListener("input", () => {
  const words = filter.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    row.hidden = !words.every((word) => row.dataset.words.includes(word));
  }
  document.getElementById("shown").textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
});
