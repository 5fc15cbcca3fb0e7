"""The filling of a template. Whatever a user has written is escaped."""

from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from rctvrp.formats.pages import wording
from rctvrp.model.itinerary import Itinerary
from rctvrp.model.words import count

if TYPE_CHECKING:
    from jinja2 import Environment


def render(template: str, **values: Any) -> bytes:
    """Fill a template. The filters for times need the itinerary as the value `plan`."""
    page = _environment().get_template(template).render(values)
    return page.encode(errors="replace")


@cache
def _environment() -> "Environment":
    import jinja2
    from markupsafe import Markup

    def on_plan(method: Any) -> Any:
        return jinja2.pass_context(lambda context, value: method(context["plan"], value))

    loader = jinja2.PackageLoader(__package__)
    pages = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    pages.globals.update(count=count, zip=zip)
    pages.globals["source"] = lambda name: Markup(
        files(__package__).joinpath(name).read_text("utf-8")
    )
    pages.filters.update(amount=wording.amount, cents=wording.cents)
    pages.filters.update(figure=wording.figure, percent=wording.percent)
    pages.filters.update(
        day=wording.day, sentence=wording.sentence, time=on_plan(Itinerary.tell_time)
    )
    pages.filters.update(
        wait=on_plan(wording.wait), hours=on_plan(wording.hours), times=on_plan(wording.times)
    )
    return pages
