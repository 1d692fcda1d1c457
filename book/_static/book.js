// What every page needs beyond the theme: links into folds, a sign on what is cut off, and menus that close.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const article = document.querySelector("article");

  // Open every fold round an element, and the element if it is one.
  function unfold(element) {
    for (let fold = element.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  }

  // A finding is shown below the claim that it belongs to, if the window has room for both.
  function revealNamed({ hash }) {
    const element = [...article.querySelectorAll("[id]")].find(({ id }) => hash === `#${encodeURI(id)}`);
    if (!element?.closest("details, .verdicts")) return; // the browser finds any other by itself
    unfold(element);
    const claim = element.closest(".verdicts");
    (claim ?? element).scrollIntoView({ behavior: "instant" });
    if (claim) element.scrollIntoView({ behavior: "instant", block: "nearest" });
  }

  // search-words.js has marked the words of a search, and chosen a passage.
  function revealFound() {
    const mark = article.querySelector(".best-passage .highlighted, .best-passage.highlighted");
    if (!mark) return;
    unfold(mark);
    mark.scrollIntoView({ behavior: "instant", block: "center" });
  }

  // A sign changes its box, so signs go only when the page's width changes. Otherwise they could flicker.
  let width;
  function markWhatScrolls() {
    if (width !== article.clientWidth) for (const box of article.querySelectorAll(".scrolls")) box.classList.remove("scrolls");
    width = article.clientWidth;
    const scrolls = (box) => box.scrollWidth > box.clientWidth + 1 && getComputedStyle(box).overflowX === "auto";
    for (const box of [...article.querySelectorAll("div, pre, mjx-container")].filter(scrolls)) box.classList.add("scrolls");
  }

  if (!article) return;
  revealNamed(location);
  addEventListener("hashchange", () => revealNamed(location));
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise; // formulas move all that is below them
    markWhatScrolls();
    if (location.hash) revealNamed(location);
    else revealFound();
  });
  document.addEventListener("click", ({ target }) => {
    const link = target.closest("a[href]");
    link?.closest("dialog")?.close();
    if (link?.href === location.href) revealNamed(link); // the address stays, so no event follows
  });
  new ResizeObserver(() => requestAnimationFrame(markWhatScrolls)).observe(article);
});
