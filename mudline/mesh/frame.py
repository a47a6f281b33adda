"""Piles and members divided into frame elements, with their named points."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from mudline.arrays import Floats, Ints
from mudline.errors import InputError, entry_key, suggestion
from mudline.mesh.grading import distinct, divide
from mudline.model.case import Case
from mudline.model.soil import Profile
from mudline.model.structure import SAME_PLACE, Bar, Foundation, Member

_MEMBER_ELEMENTS = 8


@dataclass(frozen=True)
class Line:
    """One pile, from tip to head, or one member, from start to end. The rows of `axes` are its x, y and z."""

    name: str
    source: Foundation | Member
    nodes: Ints
    elements: slice
    axes: Floats
    sections: list[Bar]


@dataclass
class FrameMesh:
    """`names` gives the node of each named point. `anchored` are the points made for members that end on a group."""

    positions: list[Floats] = field(default_factory=list)
    names: dict[str, int] = field(default_factory=dict)
    anchored: dict[str, int] = field(default_factory=dict)
    piles: list[Line] = field(default_factory=list)
    members: list[Line] = field(default_factory=list)

    @property
    def lines(self) -> list[Line]:
        return [*self.piles, *self.members]

    def add(self, position: Floats) -> int:
        self.positions.append(position)
        return len(self.positions) - 1

    def joint(self, position: Floats) -> int:
        """The named node at this place, or a new one: named points that coincide are one point."""
        for node in self.names.values():
            if np.abs(self.positions[node] - position).max() <= SAME_PLACE:
                return node
        return self.add(position)

    def line(self, name: str, key: str, source: Foundation | Member, nodes: list[int], sections: list[Bar]) -> Line:
        first = self.lines[-1].elements.stop if self.lines else 0
        axes = _axes(self.positions[nodes[-1]] - self.positions[nodes[0]], source, key)
        return Line(name, source, np.array(nodes), slice(first, first + len(sections)), axes, sections)


def mesh_frame(case: Case, profile: Profile, group_centres: Mapping[str, Floats]) -> FrameMesh:
    mesh = FrameMesh()
    for node in case.nodes:
        if node.name in group_centres:
            raise InputError(f"nodes.{node.name}.name", "the mesh has a physical group of this name too")
        mesh.names[node.name] = mesh.joint(np.array(node.position))
    for pile in case.foundations:
        if pile.tip is None:
            # A footing is a point on the mudline, with its head there or on a rigid post above it.
            mesh.names[f"{pile.name}.head"] = mesh.joint(np.array(pile.head))
            mesh.names[f"{pile.name}.mudline"] = mesh.joint(np.array([*pile.head[:2], 0.0]))
        else:
            _add_pile(mesh, pile, case, profile)
    for index, member in enumerate(case.members):
        key = entry_key("members", index, member.name)
        start, end = (_end(mesh, f"{key}.{side}", getattr(member, side), group_centres) for side in ("start", "end"))
        ends = mesh.positions[start], mesh.positions[end]
        if np.linalg.norm(ends[1] - ends[0]) < 1e-3:
            raise InputError(f"{key}.end", f'"{member.start}" and "{member.end}" are at the same place')
        count = max(round(_MEMBER_ELEMENTS * case.mesh.refinement), 1)
        inner = [mesh.add(position) for position in np.linspace(*ends, count + 1)[1:-1]]
        name = member.name or f"member {index + 1}"
        mesh.members.append(mesh.line(name, key, member, [start, *inner, end], [member] * count))
    return mesh


def _end(mesh: FrameMesh, key: str, name: str, group_centres: Mapping[str, Floats]) -> int:
    if name in mesh.names:
        return mesh.names[name]
    if name not in group_centres:
        raise InputError(key, f'there is no point "{name}"; {suggestion(name, [*mesh.names, *group_centres])}')
    if name not in mesh.anchored:
        mesh.anchored[name] = mesh.add(group_centres[name])
    return mesh.anchored[name]


def _add_pile(mesh: FrameMesh, pile: Foundation, case: Case, profile: Profile) -> None:
    head, tip = pile.head_depth, pile.tip_depth
    top = max(head, 0.0)
    named = {f"{pile.name}.head": head} | ({f"{pile.name}.mudline": 0.0} if head <= SAME_PLACE else {})
    named |= {f"{pile.name}.tip": tip}
    named |= {load.point: load.depth for load in case.loads if load.at == pile.name and load.depth is not None}
    # A node that the user puts on the axis is a point of the pile, so that braces can frame into it.
    on_axis = [
        node
        for node in case.nodes
        if head < -node.position[2] < tip and np.allclose(pile.position_at(-node.position[2]), node.position, 0, 1e-3)
    ]

    diameter = min(pile.diameter, *(segment.diameter or pile.diameter for segment in pile.segments), np.inf)
    finest = min(diameter / 4, (tip - top) / 60)

    def size(depth: Floats) -> Floats:
        embedded = np.minimum(finest + 0.01 * (depth - top), min(diameter, (tip - top) / 40))
        return np.where(depth < 0, max(-head / _MEMBER_ELEMENTS, finest), embedded) / case.mesh.refinement

    changes = [*profile.boundaries, *(segment.bottom for segment in pile.segments)]
    wanted = [*named.values(), *(-node.position[2] for node in on_axis), *(z for z in changes if head < z < tip)]
    depths = divide(distinct(wanted, min(0.02 * finest / case.mesh.refinement, (tip - head) / 100)), size)[::-1]

    nodes: dict[int, int] = {}
    for node in on_axis:
        at = int(np.abs(depths + node.position[2]).argmin())
        if nodes.setdefault(at, mesh.names[node.name]) == mesh.names[node.name]:
            mesh.positions[nodes[at]] = np.array(pile.position_at(depths[at]))
        mesh.names[node.name] = nodes[at]
    for name, depth in named.items():
        at = int(np.abs(depths - depth).argmin())
        if at not in nodes:
            nodes[at] = mesh.joint(np.array(pile.position_at(depths[at])))
        mesh.names[name] = nodes[at]
    along = [nodes[at] if at in nodes else mesh.add(np.array(pile.position_at(z))) for at, z in enumerate(depths)]
    sections: list[Bar] = [pile.at_depth(z) for z in (depths[1:] + depths[:-1]) / 2]
    mesh.piles.append(mesh.line(pile.name, f"foundations.{pile.name}", pile, along, sections))


def _axes(span: Floats, bar: Bar, key: str) -> Floats:
    """x lies along the web: by default towards global x for piles and upright members, and otherwise upwards."""
    z = span / np.linalg.norm(span)
    upright = isinstance(bar, Foundation) or np.hypot(z[0], z[1]) < 1e-3
    web = np.array(bar.web_direction or ((1.0, 0.0, 0.0) if upright else (0.0, 0.0, 1.0)))
    x = web - (web @ z) * z
    if np.linalg.norm(x) <= 1e-6 * np.linalg.norm(web):
        raise InputError(f"{key}.web_direction", "must point across the axis, not along it")
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(z, x), z])
