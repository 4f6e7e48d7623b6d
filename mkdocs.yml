site_name: eivwidgets
site_dir: build/site
strict: true
# Flat file names let the pages be read from a folder, with no server.
use_directory_urls: false

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

plugins: [search]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorials:
      - Students: tutorial.md
      - Teachers: for-teachers.md
      - Researchers: for-researchers.md
  - How to:
      - Install: installing.md
      - Use the plot: exploring.md
      - Enter data: data-tab.md
      - Read files: data-files.md
      - State uncertainties: uncertainties.md
      - Fit curves: curves.md
      - Fit series: series.md
      - Derive a quantity: deriving.md
      - Write reports: reports.md
      - Make handouts: teaching.md
      - Run a hub: jupyterhub.md
  - Explanations:
      - The Why tab: why.md
      - Other programs: other-programs.md
      - Methods: methods.md
      - Coverage: coverage.md
      - Reference cases: reference-cases.md
      - Performance: performance.md
  - Reference:
      - Python: reference.md
      - Command line: command-line.md
      - The .eiv file: eiv-format.md
      - Limits: limits.md
  - Maintainers:
      - Working on the code: contributing.md
      - Architecture: architecture.md
