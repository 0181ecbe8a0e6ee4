"""Turn a notebook into one HTML page that needs no network and no script.

nbconvert's own page fetches MathJax. Here the mathematics becomes MathML, which
browsers typeset themselves.
"""

from __future__ import annotations

import re
from html import escape, unescape
from typing import Any
from xml.etree.ElementTree import tostring

from jinja2 import DictLoader, pass_context
from latex2mathml.converter import convert_to_element
from nbconvert import HTMLExporter
from nbconvert.filters.highlight import Highlight2HTML
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

TEMPLATE = """
{%- extends 'index.html.j2' -%}
{%- block html_head_js -%}{%- endblock -%}
{%- block jupyter_widgets -%}{%- endblock -%}
{%- block html_head_js_mathjax -%}{%- endblock -%}
{%- block html_head_js_mermaidjs -%}{%- endblock -%}
{%- block html_head_css -%}
<style>
main { max-width: 70rem; margin: auto; }
.jp-InputArea-editor .highlight pre { white-space: pre-wrap; tab-size: 4; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; font-size: 1.1em; }
math[display="block"] { margin: 0.8em 0; }
[mathvariant^="bold"] { font-weight: bold; }
mtd { padding: 0.25ex 0.3em; }
mtd[columnalign="left"] { text-align: left; text-align: -webkit-left; }
mtd[columnalign="right"] { text-align: right; text-align: -webkit-right; }
</style>
{%- endblock -%}
"""

# What MathJax knows and the converter does not, with the nearest thing that it does.
LATEX_REWRITES = [
    (r"\\mathrm\{([A-Za-z0-9]+)\}", r"\\text{\1}"),
    (r"\\(begin|end)\{(aligned|align|eqnarray\*?)\}", r"\\\1{align*}"),
    (r"\\(begin|end)\{(gathered|gather\*?)\}", r"\\\1{matrix}"),
    (r"\\(begin|end)\{equation\*?\}|\\label\{[^}]*\}|\\nonumber|\\notag", ""),
    (r"\\tag\{([^}]*)\}", r"\\qquad\\text{(\1)}"),
]

# Where the converter's spacing differs from TeX's.
MATHML_REWRITES = [
    (r"<mi>~</mi>", "<mo>&#x0223C;</mo>"),
    (r"(<mi>[a-z]{2,}</mi>)(?=<m[insf])", r'<mrow>\1<mspace width="0.17em"/></mrow>'),
]


def rewrite(text: str, rules: list[tuple[str, str]]) -> str:
    """Apply each pattern and its replacement in turn."""
    for pattern, replacement in rules:
        text = re.sub(pattern, replacement, text)
    return text


def markup(latex: str, display: str) -> str:
    """Return the formula as MathML in which its text stays text.

    The converter's own serialiser leaves text unescaped, so a tag in a formula would become an element.
    """
    formula = convert_to_element(latex, display=display)
    for element in formula.iter():
        element.text = element.text and unescape(element.text)
        element.attrib = {name: unescape(value) for name, value in element.attrib.items() if name != "href"}
    return tostring(formula, encoding="unicode", short_empty_elements=False)


def to_mathml(latex: str, display: str) -> str:
    """Return the formula as MathML, or as its source if it cannot be converted."""
    try:
        return rewrite(markup(rewrite(latex, LATEX_REWRITES), display), MATHML_REWRITES)
    except Exception:  # noqa: BLE001 - the converter's errors have no common class
        return f'<code class="unconverted">{escape(latex)}</code>'


class MathRenderer(IPythonRenderer):  # type: ignore[misc, unused-ignore]
    """Renders Markdown with its mathematics as MathML."""

    def block_html(self, html: str) -> str:
        """Leave tags open, as <details> needs: embedding pictures would close them."""
        return str(super().block_html(html)) if "<img" in html else html

    def inline_html(self, html: str) -> str:
        """Leave tags open, as <sub> needs."""
        return str(super().inline_html(html)) if "<img" in html else html

    def block_math(self, body: str) -> str:
        """Render $$body$$."""
        return to_mathml(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        """Render an environment that stands outside dollar signs."""
        return to_mathml(f"\\begin{{{name}}}{body}\\end{{{name}}}", "block")

    def inline_math(self, body: str) -> str:
        """Render $body$."""
        return to_mathml(body, "inline")


def to_html(notebook: Any, title: str, folder: str) -> str:
    """Return the page. Pictures that the text takes from folder are embedded."""

    def render(context: Any, source: str) -> str:
        attachments = context.get("cell", {}).get("attachments", {})
        renderer = MathRenderer(
            escape=False, attachments=attachments, embed_images=True, path=folder, exclude_anchor_links=True
        )
        return str(MarkdownWithMath(renderer=renderer).render(source))

    exporter = HTMLExporter(
        extra_loaders=[DictLoader({"offline.html.j2": TEMPLATE})],
        template_file="offline.html.j2",
        filters={"markdown2html": pass_context(render), "highlight_code": Highlight2HTML(pygments_lexer="go")},
    )
    page, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": title, "path": folder}})
    return str(page)
