title: "pdlib: a paper you can run"
author: The pdlib contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "**/.*", "_build", "book/generated/parts", "book/generated/files"]
bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: "off"  # book/builder runs them through papermill

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

sphinx:
  local_extensions: {builder: book}
  recursive_update: true
  config:
    # Listed in full to leave out sphinx_thebe, whose script throws an error on every page.
    extensions:
      - builder
      - builder.reference
      - builder.search
      - jupyter_book
      - myst_nb
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinxcontrib.bibtex
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinxarg.ext
      - sphinx-mathjax-offline
    html_static_path: [book/_static, book/generated/static]
    html_extra_path: [book/_moved]  # pages that only lead on, for links from elsewhere
    html_context: {default_mode: auto}
    html_css_files: [book.css, live.css]
    html_js_files: [book.js]
    html_theme_options:
      navbar_persistent: []
      navigation_with_keys: false
    bibtex_reference_style: author_year
    bibtex_cite_id: "cite-{key}"  # the notebooks link to these
    nb_merge_streams: true
    myst_heading_anchors: 3
    autodoc_typehints: none
    default_role: code
    napoleon_use_param: false
    napoleon_use_rtype: false
