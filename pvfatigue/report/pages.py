"""Fill an HTML template. Every value is escaped."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from fem.output import replacing
from pvfatigue import __version__
from pvfatigue.files.text import FilePath

_TEMPLATES = Environment(
    loader=PackageLoader("pvfatigue.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def write_page(path: FilePath, template: str, **values: Any) -> None:
    """Write the template of that name, filled with `values`."""
    page = _TEMPLATES.get_template(template).render(version=__version__, **values)
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8")
