"""Settings of the site, which `./dev docs` builds."""

import sys
from pathlib import Path

import lmcore

sys.path.insert(0, str(Path(__file__).parents[1] / "tools"))

project, author, release = "lmcore", "the lmcore developers", lmcore.build_info()["version"]
copyright = author
extensions = [
    "site_pages",
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
]
root_doc = "index"
exclude_patterns = ["tutorials", "templates", "**/sg_execution_times.rst", "sg_execution_times.rst"]
templates_path = ["templates"]
default_role = "py:obj"
myst_heading_anchors = 3
autodoc_typehints = "none"  # the docstrings give them in words
numpydoc_show_class_members = False
sphinx_gallery_conf = {
    "examples_dirs": "tutorials",
    "gallery_dirs": "generated/tutorials",
    "filename_pattern": r"\.py",
    "within_subsection_order": "FileNameSortKey",
    "capture_repr": (),
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": 1e9,
    "show_signature": False,
    "abort_on_example_error": True,
}
html_theme, html_title, html_show_sourcelink = "pydata_sphinx_theme", "lmcore", False
html_sidebars = {"index": []}
# Without a second sidebar, lines of code and wide tables fit.
html_theme_options = {
    "navigation_depth": 2,
    "collapse_navigation": True,
    "secondary_sidebar_items": [],
}
