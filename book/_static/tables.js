// Tables and formulas that are too wide for the screen scroll in place, and show where there is more.
addEventListener("DOMContentLoaded", async () => {
  // Keeps the classes of `marked` true to what `box` hides, and calls `fit` at each change of size.
  const watch = (box, marked = box, fit = () => {}) => {
    const mark = () => {
      marked.classList.toggle("more-left", box.scrollLeft > 2);
      marked.classList.toggle("more-right", box.scrollWidth - box.scrollLeft - box.clientWidth > 2);
      marked.classList.toggle("more-below", box.scrollHeight - box.scrollTop - box.clientHeight > 2);
    };
    box.addEventListener("scroll", mark, { passive: true });
    const sizes = new ResizeObserver(() => requestAnimationFrame(() => (fit(), mark())));
    for (const part of [marked, ...box.children]) sizes.observe(part);
  };

  // A table keeps in view as many of its row labels as leave room for the numbers.
  for (const box of document.querySelectorAll(".table-box")) {
    for (const heading of box.querySelectorAll("th.group:not(:empty)")) {
      const words = document.createElement("span");
      words.append(...heading.childNodes);
      heading.append(words);
    }
    watch(box, box, () => {
      const labels = [...box.querySelectorAll("tbody tr:first-child th")];
      const widths = labels.map((label) => label.getBoundingClientRect().width);
      const all = widths.reduce((sum, width) => sum + width, 0);
      const two = widths.length > 1 && all < 0.6 * box.clientWidth;
      const [first = 0, second] = widths;
      box.classList.toggle("two-labels", two);
      box.style.setProperty("--first-label", `${first}px`);
      box.style.setProperty("--pinned", `${two ? first + second : first}px`);
      box.style.setProperty("--labels", `${all}px`);
    });
  }
  for (const box of document.querySelectorAll(".pst-scrollable-table-container")) watch(box);

  await window.MathJax?.startup?.promise;
  for (const box of document.querySelectorAll(".math > mjx-container")) {
    watch(box, box.parentElement, () => {
      const wide = box.firstElementChild.offsetWidth - box.parentElement.clientWidth > 2;
      box.parentElement.classList.toggle("scrolls", wide);
      if (wide) box.tabIndex = 0;
      else box.removeAttribute("tabindex");
    });
  }
});
