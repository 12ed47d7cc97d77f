"""How a study asks for an allocation system: CBS or Rotterdam."""

from collections import Counter
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import Field, field_validator

from whopays.catalog.errors import listed
from whopays.catalog.study.forms import OR_ONE, Written
from whopays.catalog.study.sections import Section
from whopays.catalog.tables.surveys import column_name

# Each includes those before it.
Restriction: TypeAlias = Literal["adding_up", "homogeneity", "symmetry", "negativity"]


class Allocation(Section):
    impose: Restriction = "negativity"
    """The restrictions, in the long run and the short. Each includes those before it."""
    covariates: Annotated[tuple[str, ...], OR_ONE] = ()
    """Series that shift demand, such as the share of old people. They enter in logs."""
    # Each group's members: goods, and groups. A group that no other names is at the top.
    tree: Annotated[dict[str, tuple[str, ...]], Written("nested groups", type="object")] = Field(
        default_factory=dict
    )
    """Weakly separable groups, each with its goods or groups. A good in no group stands beside the
    top groups. The default is one group."""

    @field_validator("covariates", mode="before")
    @classmethod
    def _one_needs_no_list(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @field_validator("covariates")
    @classmethod
    def _each_once(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        names = tuple(map(column_name, names))  # as the series' columns are read
        if twice := _repeated(list(names)):
            raise ValueError(f"names {twice} twice. Name each once.")
        return names

    @field_validator("tree", mode="before")
    @classmethod
    def _groups_may_nest(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        groups = _flattened(given)
        if twice := _repeated([name for name, _ in groups]):
            raise ValueError(f"defines {twice} twice. Give each group its own name.")
        return dict(groups)

    @field_validator("tree")
    @classmethod
    def _is_a_tree(cls, tree: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        if empty := [name for name, members in tree.items() if not members]:
            raise ValueError(f"has nothing in {listed(empty)}. List each group's goods.")
        if twice := _repeated([member for members in tree.values() for member in members]):
            raise ValueError(f"has {twice} in two places. Put each in one group.")
        parents = {member: name for name, members in tree.items() for member in members}
        for name in tree:
            above: str | None = name
            for _ in tree:
                above = parents.get(above) if above is not None else None
                if above == name:
                    raise ValueError(f"has {name} inside itself. Rename the group, or move it.")
        return tree


def _repeated(names: list[Any]) -> str:
    return listed(str(name) for name, count in Counter(names).items() if count > 1)


def _flattened(groups: dict[Any, Any]) -> list[tuple[Any, list[Any]]]:
    """Groups written inside others, as groups that name each other."""
    flat: list[tuple[Any, list[Any]]] = []
    for name, given in groups.items():
        members: list[Any] = []
        flat.append((name, members))
        for item in given if isinstance(given, list | tuple) else [given]:
            if isinstance(item, dict):
                members += item
                flat += _flattened(item)
            elif item is not None:
                members.append(item)
    return flat
