"""Piles and members divided into frame elements, with their named points."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from mudline.arrays import Floats, Ints
from mudline.errors import InputError, entry_key, suggestion
from mudline.mesh.grading import distinct, divide
from mudline.model.bars import Bar
from mudline.model.case import Case
from mudline.model.foundation import SAME_PLACE, Foundation
from mudline.model.soil import Profile
from mudline.model.structure import Member
from mudline.runtime.diagnostics import warn_assumption, warn_doubt

ON_AXIS = 1e-3
"""A point this near to the axis of a pile or a member, in m, is a point of it."""

_ELEMENTS_PER_SPAN = 8
# An element has one section, and its hinges are at its nodes. With this many, either errs by about 0.1%.
_ELEMENTS_IF_VARYING = 32
# A member within this angle of the vertical is a column, whose web lies along x unless it is given.
_UPRIGHT = np.radians(5.0)


@dataclass(frozen=True)
class Line:
    """One pile, from tip to head, or one member, from start to end.

    Attributes:
        key: Where it is in the input, for messages.
        elements: Its share of the frame's elements.
        axes: (3, 3), whose rows are its x, y and z. x lies along the web, and z along the line.
        sections: That of each element, at its middle.
        end_sections: Those at the start and the end of each element, which differ in a taper.
    """

    name: str
    key: str
    source: Foundation | Member
    nodes: Ints
    elements: slice
    axes: Floats
    sections: list[Bar]
    end_sections: list[tuple[Bar, Bar]]


@dataclass
class FrameMesh:
    """The nodes and lines of the frame.

    Attributes:
        names: The node of each named point.
        anchored: The nodes made for members that end on a physical group of the soil, by the group's name.
    """

    positions: list[Floats] = field(default_factory=list)
    names: dict[str, int] = field(default_factory=dict)
    anchored: dict[str, int] = field(default_factory=dict)
    piles: list[Line] = field(default_factory=list)
    members: list[Line] = field(default_factory=list)

    @property
    def lines(self) -> list[Line]:
        return [*self.piles, *self.members]

    def pile_named(self, name: str) -> Line | None:
        """None for a footing."""
        return next((line for line in self.piles if line.name == name), None)

    def axis_of(self, foundation: Foundation) -> Ints:
        """Its nodes from the tip up; a footing has just one, on the mudline."""
        line = self.pile_named(foundation.name)
        return line.nodes if line else np.array([self.names[f"{foundation.name}.mudline"]])

    def add(self, position: Floats) -> int:
        self.positions.append(position)
        return len(self.positions) - 1

    def joint(self, position: Floats) -> int:
        """The named node at this place, or a new one: named points that coincide are one point."""
        named = list(self.names.values())
        offsets = np.reshape([self.positions[node] for node in named], (-1, 3)) - position
        if (same := np.flatnonzero((np.abs(offsets) <= SAME_PLACE).all(axis=1))).size:
            return named[same[0]]
        return self.add(position)

    def line(self, name: str, key: str, source: Foundation | Member, nodes: list[int], places: Floats) -> Line:
        """A line whose elements follow those made so far.

        `places` are the nodes' depths on a pile, or their shares of a member's length.
        """
        sections: list[Bar] = []
        end_sections: list[tuple[Bar, Bar]] = []
        for near, far in pairwise(places.tolist()):
            middle = (near + far) / 2
            if isinstance(source, Foundation):
                sections.append(source.at_depth(middle))
                end_sections.append((source.at_depth(near, middle), source.at_depth(far, middle)))
            else:
                sections.append(source.at_share(middle))
                end_sections.append((source.at_share(near), source.at_share(far)))
        first = self.lines[-1].elements.stop if self.lines else 0
        axes = _axes(self.positions[nodes[-1]] - self.positions[nodes[0]], source, name, key)
        elements = slice(first, first + len(sections))
        return Line(name, key, source, np.array(nodes), elements, axes, sections, end_sections)


def mesh_frame(case: Case, profile: Profile, group_centres: Mapping[str, Floats]) -> FrameMesh:
    """Mesh the case's piles and members. `group_centres` are those of the soil mesh's physical groups."""
    mesh = FrameMesh()
    for node in case.nodes:
        if node.name in group_centres:
            raise InputError(f"nodes.{node.name}.name", "the mesh has a physical group of this name too")
        mesh.names[node.name] = mesh.joint(np.array(node.position))
    for foundation in case.foundations:
        if foundation.tip is None:
            # A footing is a point on the mudline, with its head there or on a rigid post above it.
            mesh.names[f"{foundation.name}.head"] = mesh.joint(np.array(foundation.head))
            mesh.names[f"{foundation.name}.mudline"] = mesh.joint(np.array([*foundation.head[:2], 0.0]))
        else:
            _add_pile(mesh, foundation, case, profile)
    for index, member in enumerate(case.members):
        _add_member(mesh, member, index, case, group_centres)
    return mesh


def along_and_across(points: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """For each of `points` (n, 3): how far it lies along the line from `start` to `end`, and how far off it, in m."""
    direction = (end - start) / np.linalg.norm(end - start)
    along = (points - start) @ direction
    across = np.linalg.norm(points - start - np.outer(along, direction), axis=1)
    return along, across


def lie_between(points: Floats, start: Floats, end: Floats) -> Ints:
    """Whether each of `points` (n, 3) is on the member from `start` to `end`, and not at or beside one of its ends."""
    along, across = along_and_across(points, start, end)
    from_nearer_end = np.minimum(along, np.linalg.norm(end - start) - along)
    return (across <= ON_AXIS) & (from_nearer_end > across + SAME_PLACE)


def _add_member(mesh: FrameMesh, member: Member, index: int, case: Case, group_centres: Mapping[str, Floats]) -> None:
    key = entry_key("members", index, member.name)
    first = _end_node(mesh, f"{key}.start", member.start, group_centres)
    last = _end_node(mesh, f"{key}.end", member.end, group_centres)
    start, end = mesh.positions[first], mesh.positions[last]
    length = float(np.linalg.norm(end - start))
    if length <= SAME_PLACE:
        raise InputError(f"{key}.end", f'"{member.start}" and "{member.end}" are at the same place')

    # Every named point on the axis is a joint, and each span between joints is meshed as a member of its own would be.
    named = np.unique(np.array(list(mesh.names.values()), int))
    points = np.reshape([mesh.positions[node] for node in named], (-1, 3))
    along, is_joint = along_and_across(points, start, end)[0], lie_between(points, start, end)
    joints = [(0.0, first)]
    for distance, node in sorted(zip(along[is_joint], named[is_joint], strict=True)):
        if distance - joints[-1][0] > SAME_PLACE:
            joints.append((distance, node))
    joints.append((length, last))

    count = max(round(_usual_elements(member, case) * case.mesh.refinement), 2 if member.releases else 1)
    nodes, places = [first], [0.0]
    for (near, _), (far, joint) in pairwise(joints):
        shares = np.linspace(near, far, count + 1)[1:-1] / length
        nodes += [mesh.add(start + share * (end - start)) for share in shares]
        nodes.append(joint)
        places += [*shares, far / length]
    name = member.name or f"member {index + 1}"
    mesh.members.append(mesh.line(name, key, member, nodes, np.array(places)))


def _usual_elements(bar: Foundation | Member, case: Case) -> int:
    """In one span of a member, or in a pile's free length."""
    parts = [bar, *bar.segments] if isinstance(bar, Foundation) else [bar]
    is_loaded_along = any(load.per_length and load.at == bar.name for load in case.loads)
    varies = any(part.is_tapered for part in parts) or (bar.can_yield and is_loaded_along)
    return _ELEMENTS_IF_VARYING if varies else _ELEMENTS_PER_SPAN


def _end_node(mesh: FrameMesh, key: str, name: str, group_centres: Mapping[str, Floats]) -> int:
    if name in mesh.names:
        return mesh.names[name]
    if name not in group_centres:
        raise InputError(key, f'there is no point "{name}"; {suggestion(name, [*mesh.names, *group_centres])}')
    if name not in mesh.anchored:
        mesh.anchored[name] = mesh.add(group_centres[name])
    return mesh.anchored[name]


def _add_pile(mesh: FrameMesh, pile: Foundation, case: Case, profile: Profile) -> None:
    own_points = {f"{pile.name}.head": pile.head_depth}
    if pile.head_depth <= SAME_PLACE:
        own_points[f"{pile.name}.mudline"] = 0.0
    own_points[f"{pile.name}.tip"] = pile.tip_depth
    own_points |= {load.point: load.depth for load in case.loads if load.at == pile.name and load.depth is not None}
    # A node that the user puts on the axis is a point of the pile, so that braces can frame into it.
    users_points = {}
    for node in case.nodes:
        depth = min(max(-node.position[2], pile.head_depth), pile.tip_depth)
        if np.abs(np.subtract(pile.position_at(depth), node.position)).max() <= ON_AXIS:
            users_points[node.name] = depth
    depths = _pile_depths(pile, [*own_points.values(), *users_points.values()], profile, case)

    nodes: dict[int, int] = {}
    for name, depth in users_points.items():
        level = int(np.abs(depths - depth).argmin())
        if nodes.setdefault(level, mesh.names[name]) == mesh.names[name]:
            mesh.positions[nodes[level]] = np.array(pile.position_at(depths[level]))
        mesh.names[name] = nodes[level]
    for name, depth in own_points.items():
        level = int(np.abs(depths - depth).argmin())
        if level not in nodes:
            nodes[level] = mesh.joint(np.array(pile.position_at(depths[level])))
        mesh.names[name] = nodes[level]
    for level, depth in enumerate(depths.tolist()):
        if level not in nodes:
            nodes[level] = mesh.add(np.array(pile.position_at(depth)))

    from_tip = [nodes[level] for level in range(len(depths))]
    mesh.piles.append(mesh.line(pile.name, f"foundations.{pile.name}", pile, from_tip, depths))


def _pile_depths(pile: Foundation, points: list[float], profile: Profile, case: Case) -> Floats:
    """The depths of the nodes from the tip up, with one at each of `points` and wherever soil or section changes."""
    head, tip = pile.head_depth, pile.tip_depth
    top = max(head, profile.surface)
    sizes = [size for part in (pile, *pile.segments) for size in (part.diameter, part.end_diameter) if size]
    diameter = min([pile.breadth, *sizes])
    finest = min(diameter / 4, (tip - top) / 60)
    coarsest = min(diameter, (tip - top) / 40)
    above_ground = max((profile.surface - head) / _usual_elements(pile, case), finest)

    def size(depth: Floats) -> Floats:
        embedded = np.minimum(finest + 0.01 * (depth - top), coarsest)
        return np.where(depth < profile.surface, above_ground, embedded) / case.mesh.refinement

    boundaries = profile.boundaries[profile.boundaries > profile.surface]
    changes = [profile.surface, *boundaries, *(segment.bottom for segment in pile.segments)]
    breaks = distinct([*points, *(depth for depth in changes if head < depth < tip)], min(ON_AXIS, (tip - head) / 100))
    return divide(breaks, size)[::-1]


def _axes(span: Floats, bar: Bar, name: str, key: str) -> Floats:
    z = span / np.linalg.norm(span)
    web = np.array(bar.web_direction or _default_web(z, bar, name, key))
    x = web - (web @ z) * z
    if np.linalg.norm(x) <= 1e-6 * np.linalg.norm(web):
        raise InputError(f"{key}.web_direction", "must point across the axis, not along it")
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(z, x), z])


def _default_web(axis: Floats, bar: Bar, name: str, key: str) -> tuple[float, float, float]:
    """Along x for piles and columns, and otherwise upwards.

    No rule is continuous for every direction of a member, so it warns near the lean at which it changes.
    """
    if isinstance(bar, Foundation):
        return (1.0, 0.0, 0.0)
    lean = np.arctan2(np.hypot(axis[0], axis[1]), abs(axis[2]))
    is_upright = lean < _UPRIGHT
    section = bar.properties()
    is_round = section.I_major == section.I_minor and section.shear_area_major == section.shear_area_minor
    # For a lean along x the two rules give the same plane.
    rules_differ = abs(axis[1]) > 1e-3 * abs(axis[0]) and lean > 1e-3
    if rules_differ and not is_round and lean < 3 * _UPRIGHT:
        taken = "along x, as a column's" if is_upright else "in the plane of the lean, as a brace's"
        message = (
            f"{name} leans by {np.degrees(lean):.2g} degrees, and its web is taken {taken}; the default changes at "
            f"{np.degrees(_UPRIGHT):g} degrees, so give its web_direction"
        )
        if lean < _UPRIGHT / 2:
            warn_assumption("web-direction-assumed", message, f"{key}.web_direction")
        else:
            warn_doubt("web-direction-unclear", message, f"{key}.web_direction")
    return (1.0, 0.0, 0.0) if is_upright else (0.0, 0.0, 1.0)
