// Find and mark the words of a search on a page. This runs before MathJax, so formulas are still text.
"use strict";

class SearchWords {
  static PASSAGES = "h1, h2, h3, h4, p, dt, tr, pre, summary, small, div.math";

  // As in the index, "replicas" and "replica" have one stem.
  static stemsOf(text) {
    const words = splitQuery(text.toLowerCase()).filter((word) => !stopwords.includes(word));
    const stemmer = new Stemmer();
    return words.map((word) => stemmer.stemWord(word));
  }

  constructor(query) {
    this.stems = SearchWords.stemsOf(query);
  }

  // Sphinx takes a word that no page has for a part of a longer one.
  static matches(wanted, stem) {
    const isPart = wanted.length > 2 && !Object.hasOwn(Search._index.terms, wanted);
    return isPart ? stem.includes(wanted) : stem === wanted;
  }

  // Count the words of the search that a text has, and one more if it has them in a row.
  score(text) {
    const stems = SearchWords.stemsOf(text);
    const found = this.stems.filter((wanted) => stems.some((stem) => SearchWords.matches(wanted, stem)));
    const startsRow = (_, at) => this.stems.every((wanted, n) => stems[at + n] === wanted);
    return found.length + Number(found.length > 1 && stems.some(startsRow));
  }

  // Of equal passages take the first, but prose before code, and what is open before what is folded.
  bestPassage(article) {
    let best = null, highest = 0;
    for (const passage of article.querySelectorAll(SearchWords.PASSAGES)) {
      let score = this.score(passage.textContent);
      if (passage.matches("pre")) score -= 0.2;
      if (passage.closest("details")) score -= 0.1;
      if (score > highest) [best, highest] = [passage, score];
    }
    return best;
  }

  mark(element) {
    if (element.matches("script, style, noscript, button, select, svg")) return;
    if (element.matches(".math")) {
      element.classList.toggle("highlighted", this.score(element.textContent) > 0);
      return;
    }
    for (const child of [...element.childNodes]) {
      if (child instanceof Element) this.mark(child);
      else if (child instanceof Text) this.markText(child);
    }
  }

  markText(node) {
    let rest = node;
    let searched = 0; // so much of the rest is known to need no mark
    for (const word of splitQuery(node.data)) {
      const start = rest.data.indexOf(word, searched);
      searched = start + word.length;
      if (this.score(word) === 0) continue;
      const found = rest.splitText(start);
      rest = found.splitText(word.length);
      searched = 0;
      const mark = Object.assign(document.createElement("span"), { className: "highlighted" });
      found.replaceWith(mark);
      mark.append(found);
    }
  }
}

// A link from the results carries the search. book.js unfolds the best passage, and scrolls to it.
function markSearchedWords() {
  const address = new URL(location), query = address.searchParams.get("highlight");
  const article = document.querySelector("article");
  if (!query || !article) return;
  const words = new SearchWords(query);
  words.bestPassage(article)?.classList.add("best-passage");
  words.mark(article);
  address.searchParams.delete("highlight"); // or Back would jump to the passage again
  history.replaceState(null, "", address);
}

// Sphinx marks words by itself only under a theme that does not load its search on every page.
if (typeof Search !== "undefined") markSearchedWords();
