"""What a route is, and finding the one for an address."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, get_type_hints
from urllib.parse import quote

from daugia.lazy import cached_property
from daugia.office.engine.forms import Form
from daugia.records.staff import Role

Audience = Literal["anyone", "investor", "applicant", "staff"]
Kind = Literal["get", "post", "download"]  # a view, a change that returns `Done`, or a file
Choices = Mapping[str, Mapping[str, str]]  # field -> value -> label


@dataclass(frozen=True)
class Route:
    """`run(call, form, **parameters)` is a step of the office."""

    name: str  # its title is op.NAME in the catalogue
    kind: Kind
    run: Callable[..., Any]
    page: str | None
    api: str | None
    audience: Audience = "staff"
    roles: frozenset[Role] = frozenset()
    template: str | None = None  # a view's page, or a part shown above a form
    then: str | None = None  # the page after a change
    back: str | None = None  # the page before it, where that is another
    # Refuses early, or gives a form's first values, which get a version. A view gives the version of these.
    before: Callable[..., object] | None = None
    review: Callable[..., Any] | None = None  # says what the change would do; a page shows that first
    choices: Callable[..., Choices] | None = None
    form_type: type[Form] | None = None  # where it is narrower than `run` says
    needs_key: bool = False  # repeating it would add a second one, so the API asks for an Idempotency-Key
    any_auction: bool = False  # names no auction, and is open to staff who are limited to some
    unfinished_account: bool = False  # open to staff who have yet to set a password or second factor
    keeps: tuple[str, ...] = ()  # the answers that the next form starts with
    own_page: bool = False  # its template is the form's whole page, and not a part above it
    wizard: bool = False
    grave: bool = False  # cannot be taken back

    @cached_property
    def form(self) -> type[Form]:
        return self.form_type or get_type_hints(self.run)["form"]

    @cached_property
    def returns(self) -> Any:
        return get_type_hints(self.run)["return"]

    @property
    def changes(self) -> bool:
        return self.kind == "post"

    @property
    def downloads(self) -> bool:
        return self.kind == "download"

    def address(self, **parameters: object) -> str:
        assert self.page is not None
        return self.page.format_map({name: quote(str(value), safe="") for name, value in parameters.items()})


def parameters_of(path: str) -> list[str]:
    return re.findall(r"{(\w+)}", path)


class Router:
    def __init__(self, routes: Iterable[Route]) -> None:
        self.routes = {route.name: route for route in routes}
        self._tree: dict[str | None, Any] = {}
        for route in self.routes.values():
            for path in filter(None, (route.page, route.api)):
                node = self._tree
                for part in path.strip("/").split("/"):
                    node = node.setdefault("{}" if part.startswith("{") else part, {})
                assert None not in node, path
                node[None] = (route, parameters_of(path))

    @property
    def prefixes(self) -> set[str]:
        """The first parts of our addresses. Everything else is the static site."""
        return {part for part in self._tree if part}

    def find(self, path: str) -> tuple[Route, dict[str, str]] | None:
        node, values = self._tree, []
        for part in path.strip("/").split("/"):
            if part in node and part != "{}":
                node = node[part]
            elif "{}" in node and 0 < len(part) <= 200 and part.isprintable():
                node = node["{}"]
                values.append(part)
            else:
                return None
        if None not in node:
            return None
        route, names = node[None]
        return route, dict(zip(names, values, strict=True))
