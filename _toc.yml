# A glob takes a folder's pages in the order of their names: 01-data.md, 02-fertility.md, ...
format: jb-book
root: book/preface
defaults:
  numbered: 2
parts:
  - caption: Methods
    chapters:
      - glob: notebooks/methods/*
      - file: book/teaching
  - caption: Cameroon
    chapters:
      - glob: notebooks/cameroon/*
  - caption: Comoros
    chapters:
      - glob: notebooks/comoros/*
  - caption: Chad
    chapters:
      - glob: notebooks/chad/*
  - caption: South Sudan
    chapters:
      - glob: notebooks/south-sudan/*
  - caption: Across the reports
    chapters:
      - glob: notebooks/synthesis/*
  - caption: Manual
    chapters:
      - file: book/manual/tutorial
      - file: book/manual/report
      - file: book/manual/tables
      - file: book/manual/study
      - file: book/manual/areas
      - file: book/manual/survey
      - file: book/manual/importing
      - file: book/manual/uncertainty
      - file: book/manual/ledger
      - file: book/manual/performance
      - file: book/manual/writing
      - file: book/manual/example
      - file: book/manual/publishing
  - caption: Appendices
    chapters:
      - glob: notebooks/appendix/*
      - file: book/glossary
      - file: book/contributing
      - file: book/reference
  - numbered: false
    chapters:
      - file: book/bibliography
