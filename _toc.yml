format: jb-book
root: book/index
parts:
  - caption: The main path
    chapters:
      - file: book/generated/method
      - file: book/model
      - file: book/generated/fig1
      - file: book/generated/fig2
      - file: book/generated/fig3
      - file: book/generated/fig4
      - file: book/generated/fig5
      - file: book/generated/mechanism
      - file: book/pair-approximation
      - file: book/scorecard
  - caption: "Appendices: explore"
    chapters:
      - file: book/live
      - file: book/generated/atlas
  - caption: "Appendices: more theory"
    chapters:
      - file: book/generated/survivors
      - file: book/generated/limits
      - file: book/generated/closures
  - caption: "Appendices: methods and checks"
    chapters:
      - file: book/generated/thresholds
      - file: book/generated/rare
      - file: book/generated/universality
      - file: book/generated/known
  - caption: "Appendices: going further"
    chapters:
      - file: book/generated/mixed
      - file: book/generated/networks
      - file: book/generated/triangles
      - file: book/generated/games
  - caption: Manual
    chapters:
      - file: book/manual/start
      - file: book/manual/rerun
      - file: book/generated/study
      - file: book/manual/study
      - file: book/manual/rules
      - file: book/manual/graphs
      - file: book/manual/sweeps
      - file: book/manual/engine
      - file: book/manual/commands
      - file: book/manual/api
      - file: book/manual/contributing
  - caption: Look it up
    chapters:
      - file: book/glossary
      - file: book/references
