// A solution's title is the control that opens it, so it holds no link. The link to the exercise
// stays in the HTML for the PDF, which is set from it.
addEventListener("DOMContentLoaded", () => {
  for (const link of document.querySelectorAll(".solution.dropdown > .admonition-title a")) {
    link.replaceWith(...link.childNodes);
  }
});
