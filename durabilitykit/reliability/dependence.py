"""Which random inputs belong together, whatever they are called and however they were copied.

A correlation, a fit and an update each make a `Joint`, and give each of its variables a `Link` to it.
Links travel with the variables. They are matched by the joint's key, never by name or by identity.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, TypeVar


@dataclass(frozen=True, eq=False)
class Joint:
    """members: the names that its variables had when it was made."""

    key: str
    members: tuple[str, ...]

    def __deepcopy__(self, memo: Any) -> Self:
        return self  # it never changes

    def describe(self, member: str) -> str:
        """What the `repr` of a member says of it."""
        return ""


class Link(NamedTuple):
    joint: Joint
    member: str


class Linked:
    """What a variable knows of those that it depends on."""

    _links: tuple[Link, ...] = ()

    def _correlations(self) -> str:
        return "".join(joint.describe(member) for joint, member in self._links)


Kind = TypeVar("Kind", bound=Joint)


def joints_in(variables: Mapping[str, Linked], kind: type[Kind]) -> list[tuple[Kind, dict[str, list[str]]]]:
    """Each joint of this kind, with the inputs that now hold each of its members."""
    found: dict[str, tuple[Kind, dict[str, list[str]]]] = {}
    for name, variable in sorted(variables.items()):
        for joint, member in variable._links:
            if isinstance(joint, kind):
                _, holders = found.setdefault(joint.key, (joint, {each: [] for each in joint.members}))
                holders[member].append(name)
    return list(found.values())
