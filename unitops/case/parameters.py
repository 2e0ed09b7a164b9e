"""A spec's inputs as plain records, from which editors, templates and the reference page are made."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from pydantic.fields import FieldInfo

from unitops.core.annotations import Form, forms_under
from unitops.core.paths import Key, folded, join_path
from unitops.core.quantities import Flow
from unitops.core.spec import Choices, Quantity, Spec

__all__ = ["Parameter", "parameter_at", "parameters", "parameters_under"]

Kind: TypeAlias = Literal["quantity", "flow", "integer", "boolean", "choice", "text", "list", "table"]
ANY_NAME = "*"
_KINDS: dict[object, Kind] = {float: "quantity", Flow: "flow", int: "integer", bool: "boolean", str: "text"}


class Parameter(NamedTuple):
    """One input of a unit."""

    path: str
    """With ``*`` for a name that the user picks, and ``[0]`` for any item of a list."""
    kinds: tuple[Kind, ...]
    """The forms that it may take: more than one if, say, it is an id or a table."""
    dimension: str | None
    """Of a bare number given for it, or for its items."""
    default: object
    """In SI; None if there is none."""
    required: bool
    """Whether its table, when given, must have it."""
    bounds: dict[str, float]
    """In SI, under the keys gt, ge, lt and le."""
    choices: tuple[str, ...]
    help: str


def parameters(spec: type[Spec]) -> list[Parameter]:
    """Every input of a spec, each table before its contents."""
    return list(_walk([Form(spec)], (), frozenset()))


def parameter_at(spec: type[Spec], keys: Sequence[Key]) -> Parameter | None:
    """The input that the keys of an actual case lead to, if any."""
    forms, field = _descend(spec, tuple(keys))
    return _parameter(tuple(keys), forms, field) if forms and keys else None


def parameters_under(spec: type[Spec], keys: Sequence[Key]) -> dict[str, Parameter]:
    """The inputs, by key, that the table at these keys may have."""
    forms, _ = _descend(spec, tuple(keys))
    return {
        key: _parameter((*keys, key), forms_under(forms, key), field) for key, field in _fields(forms).items()
    }


@lru_cache(maxsize=1024)
def _descend(spec: type[Spec], keys: tuple[Key, ...]) -> tuple[list[Form], FieldInfo | None]:
    forms, field = [Form(spec)], None
    for given in keys:
        fields = _fields(forms)
        key = next((key for key in fields if folded(key) == folded(str(given))), given)
        field = fields[key] if isinstance(key, str) and key in fields else None
        forms = forms_under(forms, key)
    return forms, field


def _fields(forms: Sequence[Form]) -> dict[str, FieldInfo]:
    fields: dict[str, FieldInfo] = {}
    for form in forms:
        fields |= {key: field for key, field in (form.fields or {}).items() if key not in fields}
    return fields


def _walk(forms: Sequence[Form], keys: tuple[Key, ...], above: frozenset[object]) -> Iterator[Parameter]:
    """``above`` holds the specs on the way down, so that one which contains itself is listed once."""
    forms = [form for form in forms if form.type not in above]
    above |= {form.type for form in forms if form.fields is not None}
    for key, field in _fields(forms).items():
        own = forms_under(forms, key)
        yield _parameter((*keys, key), own, field)
        yield from _walk(own, (*keys, key), above)
    if entries := [entry for form in forms for entry in form.entries]:
        yield from _walk(entries, (*keys, ANY_NAME), above)
    if items := [item for form in forms for item in form.items]:
        yield from _walk(items, (*keys, 0), above)


def _kind(form: Form) -> Kind:
    if form.literals or form.marker(Choices):
        return "choice"
    return _KINDS.get(form.type) or ("list" if form.items else "table")


def _parameter(keys: tuple[Key, ...], forms: Sequence[Form], field: FieldInfo | None) -> Parameter:
    with_contents = [*forms, *(inner for form in forms for inner in (*form.items, *form.entries))]
    numbers = [form for form in with_contents if form.type in (float, Flow)]
    numbers += [form for form in with_contents if form.type is int]
    required = field is not None and field.is_required()
    default = None if field is None or required else field.get_default(call_default_factory=True)
    return Parameter(
        path=join_path(keys),
        kinds=tuple(dict.fromkeys(map(_kind, forms))),
        dimension=_dimension(numbers[0]) if numbers else None,
        default=default.as_input() if isinstance(default, Flow) else _unless_table(default),
        required=required,
        bounds=_bounds(numbers[0]) if numbers else {},
        choices=tuple(dict.fromkeys(choice for form in with_contents for choice in _choices(form))),
        help=(field.description or "") if field else "",
    )


def _unless_table(default: object) -> object:
    return None if isinstance(default, Spec) or default in ({}, [], ()) else default


def _dimension(form: Form) -> str:
    quantity = form.marker(Quantity)
    return quantity.dimension if quantity else "molar flow" if form.type is Flow else "dimensionless"


def _bounds(form: Form) -> dict[str, float]:
    """From ``Quantity``, or from the markers that pydantic makes of ``Field(ge=...)``."""
    limits = (
        (name, getattr(marker, name, None)) for marker in form.markers for name in ("gt", "ge", "lt", "le")
    )
    return {"gt": 0} if form.type is Flow else {name: limit for name, limit in limits if limit is not None}


def _choices(form: Form) -> Iterator[str]:
    yield from map(str, form.literals)
    if registry := form.marker(Choices):
        yield from registry.values()
