title: growthlab
author: the growthlab developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, ".*", notebooks, tests, growthlab, dist, README.md]

# Give the address of your copy on GitHub, and each page gains a link that launches Binder.
repository:
  url: ""
  branch: main

execute:
  execute_notebooks: cache
  timeout: 600
  stderr_output: severe # a warning in a chapter fails the build

parse:
  myst_enable_extensions: [dollarmath]

sphinx:
  local_extensions:
    growthlab_site: book/_ext
  recursive_update: true
  config:
    # Jupyter Book's own list, less Thebe and the comment tools, which call on other sites.
    extensions:
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_external_toc
      - sphinx_book_theme
      - sphinx_multitoc_numbering
      - sphinx_exercise
      - sphinx-mathjax-offline
      - sphinx.ext.autodoc
      - growthlab_site
    html_static_path: [book/_static]
    html_css_files: [lab.css, book.css]
    html_js_files: [lab.js, book.js]
    html_favicon: book/_static/icon.svg
    html_use_index: false
    html_copy_source: false
    html_show_copyright: false
    html_show_search_summary: false # summaries need a server
    html_context: {default_mode: auto}
    html_theme_options:
      navbar_persistent: []
      use_download_button: false
      launch_buttons: {}
      logo: {text: growthlab}
      pygments_light_style: a11y-high-contrast-light
      pygments_dark_style: a11y-high-contrast-dark
    add_module_names: false
    toc_object_entries: false
    autodoc_member_order: bysource
    autodoc_typehints: none
    default_role: code
    myst_heading_anchors: 2
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_merge_streams: true
