"""Builds the manual's site from the repository's Markdown and docstrings: run `scripts/docs`.

Sphinx's source folder is the whole repository, so that a relative link means the same on the site
as in a checkout.
"""

import re
from pathlib import Path

from docutils import nodes
from sphinx.addnodes import pending_xref

import noidle

project = "noidle"
author = copyright = "The noidle authors"
release = noidle.__version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "docs/index"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**", "results/reference/*/*.md"]
exclude_patterns = ["**/.ipynb_checkpoints"]

myst_heading_anchors = 4
nb_execution_mode = "off"  # the site shows the stored output; tests/test_docs.py runs the cells

default_role = "py:obj"
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented"
napoleon_google_docstring = False
napoleon_use_ivar = True

html_theme = "furo"
html_title = f"noidle {release}"
html_copy_source = False
html_static_path = html_css_files = ["site.css"]


def add_navigation(app, name, source):
    """Make the sidebar from the index's sections, so that the index stays plain Markdown."""
    if name == root_doc:
        for section in source[0].split("\n## ")[1:]:
            caption = section.partition("\n")[0]
            links = re.findall(r"^\| \[(.+?)\]\((.+?)\)", section, re.M)
            entries = "".join(f"{title} <{page}>\n" for title, page in links)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"
    elif name.startswith("results/"):  # a table that a page links to
        source[0] = f"---\norphan: true\n---\n# {name}\n\n{source[0]}"


def unlink_folders(app, tree):
    """A site has no page for a folder of the repository, so keep only the link's text."""
    here = Path(app.env.doc2path(app.env.docname)).parent
    for link in list(tree.findall(pending_xref)):
        if link["reftype"] == "myst" and (here / link["reftarget"]).is_dir():
            link.replace_self(nodes.inline("", "", *link.children))


def write_front_page(app, error):
    page = f'<!doctype html><meta http-equiv="refresh" content="0; url={root_doc}.html">\n'
    Path(app.outdir, "index.html").write_text(page, "utf-8")


def setup(app):
    app.connect("source-read", add_navigation)
    app.connect("doctree-read", unlink_folders)
    app.connect("build-finished", write_front_page)
