# The settings of both `jupyter-book build .` and `demography build`.
title: Demographic Analysis
author: The Demographic Analysis contributors
copyright: ""
only_build_toc_files: true

repository:
  url: ""  # https://github.com/OWNER/NAME adds launch buttons; see book/manual/publishing.md

execute:
  execute_notebooks: "off"  # the last extension below runs every chapter, at every build

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

latex:
  use_jupyterbook_latex: false

sphinx:
  config:
    extensions:
      - jupyter_book
      - myst_nb
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_exercise
      - sphinx_external_toc
      - sphinx-mathjax-offline
      - sphinx_multitoc_numbering
      - sphinx_togglebutton
      - sphinxcontrib.bibtex
      - demography.publish.formats.extension
    language: en
    smartquotes_action: q
    myst_heading_anchors: 3
    math_numfig: true
    mathjax3_config:
      startup: {elements: [.math]}
      options: {enableMenu: false, enableAssistiveMml: true}
    bibtex_default_style: by_surname
    bibtex_reference_style: author_year_round
    default_role: code
    autodoc_member_order: bysource
    autodoc_typehints: none
    autodoc_preserve_defaults: true
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_param: false
    napoleon_use_rtype: false
    toc_object_entries: false
    templates_path: [book/_templates]
    html_static_path: [book/_static]
    html_css_files: [book.css, site.css]
    html_js_files: [tables.js, folds.js]
    html_copy_source: false
    html_show_copyright: false
    html_scaled_image_link: false
    html_use_index: false
    html_domain_indices: false
    html_context:
      subtitle: Methods, and four African reports recomputed from their inputs
      default_mode: auto
    html_sidebars:
      "**": [navbar-logo.html, search-button-field.html, pdf-link.html, sbt-sidebar-nav.html]
    html_theme_options:
      home_page_in_toc: true
      navbar_persistent: []
      use_download_button: false
      use_fullscreen_button: false
      footer_content_items: []
