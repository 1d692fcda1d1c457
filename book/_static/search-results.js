// The list of results. Sphinx finds the pages, and this puts names first and writes the excerpts.
"use strict";

const EXCERPT = { before: 12, length: 40 }; // in words
const FORMULA = /(\\\(.*?\\\)|\\\[.*?\\\])/s;
const WORD_OR_FORMULA = new RegExp(`(?:${FORMULA.source}|\\S)+`, "gs");

// The index writes an apostrophe as an entity, and "-" for an anchor that follows from the term.
function glossaryEntries() {
  const { docnames, titles, objects, objtypes } = Search._index;
  const entries = objects[""].filter(([, type]) => objtypes[type] === "std:term");
  return entries.map(([file, , , id, name]) => ({
    term: name.replaceAll("&#x27;", "'"),
    page: docnames[file],
    title: `${titles[file]} > ${name}`,
    anchor: id === "-" ? `#term-${name}` : `#${id}`,
  }));
}

// Sphinx finds an entry only in the singular. The stems miss one kind of plural, as in "pluses".
function isEntryFor({ term }, words) {
  return [term, `${term}es`].some((form) => SearchWords.stemsOf(form).join() === words.stems.join());
}

// Return the pages whose titles have all the words. Sphinx would drop the number of "Figure 5".
function pagesNamed(words) {
  const { docnames, titles } = Search._index, pages = [];
  docnames.forEach((page, file) => {
    const name = page.split("/").at(-1);
    const letters = name.replace(/\d/g, ""); // so that "Fig. 5" is found as well as "fig5"
    const stems = SearchWords.stemsOf(`${titles[file]} ${name} ${letters}`);
    if (words.stems.length && words.stems.every((wanted) => stems.includes(wanted))) {
      pages.push({ page, title: titles[file], anchor: "" });
    }
  });
  return pages;
}

function resultsFor(query, words) {
  const glossary = glossaryEntries();
  const results = [...glossary.filter((entry) => isEntryFor(entry, words)), ...pagesNamed(words)];
  const bestLast = Search._performSearch(...Search._parseQuery(query));
  for (const [page, title, anchor] of bestLast.reverse()) {
    if (results.some((listed) => listed.page === page && listed.anchor === anchor)) continue;
    results.push(glossary.find((entry) => entry.anchor === anchor) ?? { page, title, anchor });
  }
  return results;
}

// A heading says little by itself, so the paragraph after it follows, or stands in for it.
function textAround(article, words, anchor) {
  const named = anchor ? article.querySelector(`[id="${anchor.slice(1)}"]`) : null;
  const passage = named ?? words.bestPassage(article) ?? article.querySelector("h1");
  if (!named && !passage.matches("h1, h2, h3, h4")) return passage.textContent;
  const follows = (other) => passage.compareDocumentPosition(other) & Node.DOCUMENT_POSITION_FOLLOWING;
  const paragraph = [...article.querySelectorAll("p")].find(follows)?.textContent ?? "";
  return named || passage.matches("h1") ? paragraph : `${passage.textContent} — ${paragraph}`;
}

// Cut between words and never inside a formula, which MathJax then sets.
function excerptOf(html, words, anchor) {
  const article = new DOMParser().parseFromString(html, "text/html").querySelector("article");
  for (const sign of article.querySelectorAll(".headerlink, .eqno")) sign.remove();
  const all = textAround(article, words, anchor).match(WORD_OR_FORMULA) ?? [];
  const first = anchor ? 0 : all.findIndex((word) => words.score(word) > 0);
  const start = Math.max(0, Math.min(first - EXCERPT.before, all.length - EXCERPT.length));
  const shown = all.slice(start, start + EXCERPT.length);
  if (start > 0) shown.unshift("…");
  if (start + EXCERPT.length < all.length) shown.push("…");

  const excerpt = Object.assign(document.createElement("p"), { className: "context" });
  for (const piece of shown.join(" ").split(FORMULA)) {
    const span = Object.assign(document.createElement("span"), { textContent: piece });
    span.classList.toggle("math", FORMULA.test(piece));
    excerpt.append(span);
  }
  words.mark(excerpt);
  return excerpt;
}

async function addExcerpt(item, html, words, anchor) {
  item.append(excerptOf(html, words, anchor));
  await MathJax.startup.promise;
  MathJax.typeset([item]);
}

Search.query = (query) => {
  const words = new SearchWords(query), results = resultsFor(query, words);
  for (const { page, title, anchor } of results) {
    const item = Search.output.appendChild(document.createElement("li"));
    const href = `${page}.html?${new URLSearchParams({ highlight: query })}${anchor}`;
    item.append(Object.assign(document.createElement("a"), { href, innerHTML: title }));
    if (location.protocol === "file:") continue; // a page from disk may not read another
    fetch(`${page}.html`).then(async (response) => addExcerpt(item, await response.text(), words, anchor));
  }
  _finishSearch(results.length);
};
