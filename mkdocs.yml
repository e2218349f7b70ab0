site_name: pathgraph
theme: readthedocs
validation:
  omitted_files: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_source: false
nav:
  - index.md
  - Tutorials: [tutorial-bulk.md, tutorial-designs.md, tutorial-cells.md, tutorial-table.md, tutorial-list.md, tutorial-convert.md]
  - questions.md
  - methods.md
  - Reference: [data.md, species.md, pathways.md, plots.md, command-line.md, api.md, limits.md, other-tools.md, from-r.md]
  - Evidence: [benchmarks.md, paper.md]
  - For developers: [architecture.md, anndata-format.md, library-format.md, drawing-format.md]
