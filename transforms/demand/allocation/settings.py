"""How a study asks for an allocation system, which is CBS or Rotterdam."""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Any, Literal, TypeAlias, get_args

from pydantic import Field, field_validator

from whopays.catalog.errors import listed
from whopays.catalog.study.forms import OR_ONE, Written
from whopays.catalog.study.sections import Section
from whopays.catalog.tables.surveys import column_name

# Each includes those before it.
Restriction: TypeAlias = Literal["adding_up", "homogeneity", "symmetry", "negativity"]
RESTRICTIONS: tuple[Restriction, ...] = get_args(Restriction)


class Allocation(Section):
    """The settings of the CBS system, or of the Rotterdam system."""

    impose: Restriction = "negativity"
    """This names the restrictions to impose, in both the long run and the short run. Each includes
    those that are listed before it."""
    covariates: Annotated[tuple[str, ...], OR_ONE] = ()
    """These are columns of the series that shift demand, such as the share of old people. They
    enter in logs."""
    # Once validated, it is flat: each group's members are goods, or the names of other groups. A
    # group that no other names is at the top.
    tree: Annotated[dict[str, tuple[str, ...]], Written("nested groups", type="object")] = Field(
        default_factory=dict
    )
    """This arranges the goods in weakly separable groups, each with a list of its goods or with
    further groups. A good that is in no group stands beside the top groups. By default, all goods
    form one group."""

    @field_validator("covariates", mode="before")
    @classmethod
    def _one_needs_no_list(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given

    @field_validator("covariates")
    @classmethod
    def _each_once(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        names = tuple(map(column_name, names))  # as the series' columns are read
        repeated = _repeated(names)
        if repeated:
            raise ValueError(f"names {listed(repeated)} twice. Name each once.")
        return names

    @field_validator("tree", mode="before")
    @classmethod
    def _groups_may_nest(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        groups = _flattened(given)
        repeated = _repeated(name for name, _ in groups)
        if repeated:
            raise ValueError(f"defines {listed(repeated)} twice. Give each group its own name.")
        return dict(groups)

    @field_validator("tree")
    @classmethod
    def _is_a_tree(cls, tree: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        empty = [name for name, members in tree.items() if not members]
        if empty:
            raise ValueError(f"has nothing in {listed(empty)}. List each group's goods.")
        repeated = _repeated(member for members in tree.values() for member in members)
        if repeated:
            raise ValueError(f"has {listed(repeated)} in two places. Put each in one group.")
        parents = {member: name for name, members in tree.items() for member in members}
        for name in tree:
            if name in _ancestors(name, parents):
                raise ValueError(f"has {name} inside itself. Rename the group, or move it.")
        return tree


def _repeated(names: Iterable[Any]) -> list[str]:
    return [str(name) for name, count in Counter(names).items() if count > 1]


def _ancestors(name: str, parents: dict[str, str]) -> set[str]:
    """Return the groups above a member, even if they form a circle."""
    ancestors: set[str] = set()
    while name in parents and parents[name] not in ancestors:
        name = parents[name]
        ancestors.add(name)
    return ancestors


def _flattened(groups: dict[Any, Any]) -> list[tuple[Any, list[Any]]]:
    """Return groups that are written inside each other as groups that name each other."""
    flat: list[tuple[Any, list[Any]]] = []
    for name, given in groups.items():
        members: list[Any] = []
        flat.append((name, members))
        items = given if isinstance(given, list | tuple) else [given]
        for item in items:
            if isinstance(item, dict):
                members.extend(item)
                flat.extend(_flattened(item))
            elif item is not None:
                members.append(item)
    return flat
