"""Every size here is measured on a STEP file that was read back. The DXF outline is what the sections must match."""

import cmath
import math
import sys
from itertools import combinations

import numpy as np
import pytest
import shapely

from tests.analysis.gears.test_outline import CASES, form_of, xy
from tests.outputs.test_dxf import (
    ODD_NAMES,
    VARIANTS,
    base_helix_cosine,
    drawings,
    farthest,
    gear_outline,
    small_design,
    written,
)
from tests.outputs.test_sheets_of_shafts import gearbox, reducer
from transopt.analysis.gears.outline import tooth
from transopt.errors import InputError
from transopt.outputs.formats import writers

b3d = pytest.importorskip("build123d", reason='STEP needs build123d: pip install ".[cad]"')

from OCP.BRepAlgoAPI import BRepAlgoAPI_Section  # noqa: E402
from OCP.BRepCheck import BRepCheck_Analyzer  # noqa: E402

from transopt.outputs.cad import as_step  # noqa: E402
from transopt.outputs.cad.gear_solid import gear_solid  # noqa: E402
from transopt.outputs.cad.helicoid import (  # noqa: E402
    helicoid,
    spline,
)
from transopt.outputs.cad.names import step_text  # noqa: E402
from transopt.outputs.cad.parts import parts as listed_parts  # noqa: E402
from transopt.outputs.cad.step_file import assembly_file  # noqa: E402
from transopt.outputs.placed_gears import placed_gears  # noqa: E402


def read(content, folder):
    (folder / "read.step").write_bytes(content)
    assembly = b3d.import_step(folder / "read.step")
    for each in (assembly, *assembly.children):
        each.label = label(each.label)
    return assembly


def label(name):
    """build123d reads some of these characters as underscores, and its versions differ in which."""
    return name.translate(str.maketrans(" .()/", "_____"))


def section(solid, z, near, reach):
    """Complex points along each edge of a cut. For speed, only faces with a corner within reach are cut."""
    faces = [face for face in solid.faces() if any(abs(complex(at.X, at.Y) - near) < reach for at in face.vertices())]
    faces = [face for face in faces if len(face.edges()) == 4]
    cut = BRepAlgoAPI_Section(b3d.Compound(faces).wrapped, b3d.Plane.XY.offset(z).wrapped, False)
    cut.Approximation(True)
    cut.Build()
    curves = [edge.geom_adaptor() for edge in b3d.Compound(cut.Shape()).edges()]
    steps = (np.linspace(curve.FirstParameter(), curve.LastParameter(), 100) for curve in curves)
    return [np.array([complex(*c.Value(u).Coord()[:2]) for u in each]) for c, each in zip(curves, steps, strict=True)]


def toothed_lengths(pair, gear):
    """(start, end, where the outline is not turned, hand) from the gear's own first face."""
    hand, width = {"right": 1, "left": -1, None: 0}[gear.hand], gear.face_width
    if not pair.double_helical:
        return [(0, width, width / 2, hand)]
    inner = width / 2 + pair.helix_gap
    return [(0, width / 2, width / 2, hand), (inner, width + pair.helix_gap, inner, -hand)]


@pytest.fixture(scope="module", params=VARIANTS)
def exported(request, tmp_path_factory):
    design, folder, shares = small_design(request.param), tmp_path_factory.mktemp("step"), []
    contents = written(as_step, design, lambda _doing, share: shares.append(share))
    assert shares == sorted(set(shares)) and (shares[0], shares[-1]) == (0, 1) and len(shares) > len(contents)
    assert all(b"SI_UNIT(.MILLI.,.METRE.)" in content for content in contents.values())
    return design.pairs[0], [read(content, folder) for content in contents.values()], drawings(design)


def test_solids_are_valid_and_of_the_expected_volume(exported):
    """Cavalieri: twisting a prism does not change its volume."""
    pair, (*parts, assembly), documents = exported
    for gear, part, placed in zip(pair.gears, parts, assembly.solids(), strict=True):
        bore = math.pi / 4 * gear.bore.diameter**2 if gear.bore else 0
        groove = math.pi / 4 * (np.mean(gear.root_diameter) - pair.module / 2) ** 2
        area = shapely.Polygon(xy(gear_outline(documents, gear))).area
        volume = (area - bore) * gear.face_width + (groove - bore) * pair.helix_gap
        (solid,) = part.solids()
        assert BRepCheck_Analyzer(solid.wrapped).IsValid() and BRepCheck_Analyzer(placed.wrapped).IsValid()
        assert (solid.volume, placed.volume) == pytest.approx((volume, volume), rel=1e-4)
        along = [vertex.Z for vertex in placed.vertices()]
        assert (min(along), max(along)) == pytest.approx(gear.axial_position)


def test_sections_turn_with_the_hand_and_lead_of_the_sheet(exported):
    """A right hand turns counterclockwise as z grows, like a common screw, and once round in pi d / tan(beta)."""
    pair, parts, documents = exported
    for gear, part in zip(pair.gears, parts[:2], strict=True):
        drawn = gear_outline(documents, gear)
        turn_a_mm = 2 * math.tan(math.radians(pair.helix_angle)) / gear.reference_diameter
        for (start, end, level, hand), share in zip(toothed_lengths(pair, gear), (0.13, 0.71), strict=False):
            z = start + share * (end - start)
            points = np.concatenate(section(part, z, 0.5j * gear.reference_diameter, 2 * pair.module))
            points = points[abs(points) > gear.root_diameter[0] / 2] * cmath.rect(1, -hand * turn_a_mm * (z - level))
            assert np.ptp(np.angle(points)) > math.tau / gear.teeth
            assert farthest(points, drawn) < 0.001


def test_the_assembly_is_phased_to_mesh_along_the_face(exported):
    """Half of the backlash on the nearer flank leaves the other half on the other."""
    pair, (*_, assembly), _ = exported
    start, end = pair.gears[1].axial_position
    centers = [complex(*gear.center) for gear in pair.gears]
    mesh = np.average(centers, weights=[gear.teeth for gear in pair.gears[::-1]]), 2.5 * pair.module
    for z in (start + 0.07 * (end - start), start + 0.81 * (end - start)):
        cuts = [shapely.MultiLineString([xy(edge) for edge in section(each, z, *mesh)]) for each in assembly.solids()]
        gap = cuts[0].distance(cuts[1]) * base_helix_cosine(pair)
        assert gap == pytest.approx(np.mean(pair.normal_backlash) / 2, abs=0.001)


@pytest.mark.parametrize("case", CASES)
def test_a_face_lies_on_the_screwed_curve_through_more_than_a_turn(case):
    form, angle, length = form_of(**CASES[case], module=8), -7.0, 300
    for coarse, fine in zip(tooth(form, 65), tooth(form, 1500), strict=True):
        surface = helicoid(spline(coarse.points), angle, length, form.tip_diameter / 2).geom_adaptor()
        x, y, z = np.array([surface.Value(u * surface.Bounds()[1], u).Coord() for u in np.linspace(0, 1, 150)]).T
        unscrewed = (x + 1j * y) * np.exp(-1j * angle * z / length)
        assert farthest(unscrewed, np.concatenate([fine.points, fine.points[::-1]])) < 0.001


def test_a_bore_may_have_a_keyway_and_helices_may_meet():
    placed = placed_gears(small_design("double", {"speeds.0.helix_gap": None}))[0]
    hole = (b3d.Circle(12) + b3d.Pos(12, 0) * b3d.Rectangle(6, 8)).face()
    keyed, plain = gear_solid(placed, hole.outer_wire()), gear_solid(placed, None)
    assert plain.volume - keyed.volume == pytest.approx(hole.area * 50, rel=1e-4)


def overlapping(solids, skipped=()):
    boxes, found = {name: solid.bounding_box(optimal=False) for name, solid in solids.items()}, []
    for a, b in combinations(solids, 2):
        sides = zip(boxes[a].min, boxes[a].max, boxes[b].min, boxes[b].max, strict=True)
        if {a, b} not in skipped and all(min(a1, b1) - max(a0, b0) > 1e-3 for a0, a1, b0, b1 in sides):
            common = solids[a].intersect(solids[b])
            found += [(a, b)] * bool(common and sum(each.volume for each in common.solids()) > 1e-3)
    return found


def keyway_volume(key, inner, outer, round_ends):
    """Of what lies between these radii under a key's plan, by slices across its width."""
    y = (np.arange(2000) + 0.5) / 2000 * key.width - key.width / 2
    length = key.length - key.width + 2 * np.sqrt(key.width**2 / 4 - y**2) if round_ends else 1
    surface = np.sqrt(key.shaft_diameter**2 / 4 - y**2)
    edge = 2 * (key.length - key.width) + math.pi * key.width if round_ends else 2
    fillets = (1 - math.pi / 4) * key.floor_radius[0] ** 2 * edge
    return key.count * (key.width * np.mean(length * ((outer or surface) - (inner or surface))) - fillets)


def turned_volume(shaft, part):
    section = shapely.Polygon(part.profile)
    volume = math.tau * section.centroid.x * section.area  # Pappus
    for key in shaft.keys:
        if part.kind == "shaft":
            volume -= keyway_volume(key, key.shaft_diameter / 2 - key.shaft_depth, None, True)
        elif key.part in (part.name, part.gear or part.name):
            volume -= keyway_volume(key, None, shaft.diameter / 2 + key.hub_depth, False) * np.ptp(part.position)
    return volume


def test_a_reducer_reads_back_whole_and_nothing_overlaps(tmp_path):
    design, documents = reducer(), drawings(reducer())
    contents = written(as_step, design)
    children = read(contents["step/assembly.step"], tmp_path).children
    solids = {child.label: child.solids()[0] for child in children}
    assert len(solids) == sum(item.count for item in design.bill_of_materials if item.kind not in ("hub", "shell"))
    assert all(BRepCheck_Analyzer(solid.wrapped).IsValid() for solid in solids.values())

    gears = {gear.part_name: gear for pair in design.pairs for gear in pair.gears}
    for shaft in design.shafts:
        for part in (part for part in shaft.parts if part.kind != "hub"):
            assert solids[label(part.name)].volume == pytest.approx(turned_volume(shaft, part), rel=1e-5)
        for key in shaft.keys:
            # The mass is that of a key with sharp edges.
            edge = 2 * (key.length - key.width) + math.pi * key.width
            rounded_off = key.mass / (shaft.material.density * 1e-9) - solids[label(key.name)].volume
            assert rounded_off == pytest.approx((1 - math.pi / 4) * key.floor_radius[0] ** 2 * edge, rel=0.01)
        for gear in (gears[seat.part] for seat in shaft.seats):
            area = shapely.Polygon(xy(gear_outline(documents, gear))).area - math.pi / 4 * shaft.diameter**2
            for key in (key for key in shaft.keys if key.part == gear.part_name):
                area -= keyway_volume(key, None, shaft.diameter / 2 + key.hub_depth, False)
            hubs = sum(turned_volume(shaft, part) for part in shaft.parts if part.gear == gear.part_name)
            assert solids[label(gear.part_name)].volume == pytest.approx(area * gear.face_width + hubs, rel=1e-4)
    # The DXF tests measure the gap between mates.
    assert not overlapping(solids, [{label(gear.part_name) for gear in pair.gears} for pair in design.pairs])
    assert "step/stage_1_driver.step" not in contents
    assert len(read(contents["step/shaft_input.step"], tmp_path).solids()) == 2


def test_synchronizers_clear_their_keys_and_a_shaft_gives_way_to_deep_roots():
    design = gearbox()
    gears = {gear.part_name: gear for pair in design.pairs for gear in pair.gears}
    solids = {part.name: part.build().moved(part.place) for part in listed_parts(design) if part.name not in gears}
    assert not overlapping(solids)
    shaft, output = design.shafts
    bodies = [part for part in output.parts if part.kind == "synchronizer"]
    assert [solids[part.name].volume for part in bodies] == pytest.approx(
        [turned_volume(output, part) for part in bodies], rel=1e-5
    )
    pinion = gears["speed 1 driver"]
    root, z = pinion.root_diameter[0] / 2, np.mean(pinion.axial_position)
    assert root < shaft.diameter / 2 and bodies
    inside = [solids["shaft input"].is_inside((shaft.center[0] + r, shaft.center[1], z)) for r in (root - 1, root)]
    assert inside == [True, False]


def test_any_named_solids_make_an_assembly_and_keep_their_names(tmp_path):
    rings = [(name, b3d.Solid.make_cylinder(5, 2).moved(b3d.Pos(0, 0, 3 * i))) for i, name in enumerate(ODD_NAMES)]
    content = assembly_file("');#1=X('", rings)
    assembly = read(content, tmp_path)
    assert content.isascii()
    assert [child.center().Z for child in assembly.children] == pytest.approx([1 + 3 * i for i in range(len(rings))])
    as_read = [label(name) for name in ("');#1=X('", *ODD_NAMES)]
    assert [assembly.label, *(child.label for child in assembly.children)] == as_read


def test_strings_are_encoded_as_iso_10303_21_says():
    assert step_text("é\U0001f527") == "\\X2\\00E9\\X0\\\\X4\\0001F527\\X0\\"


def test_files_of_clashing_names_stay_apart():
    design = small_design("spur", {"speeds.0.driver.part_name": "../Assembly", "speeds.0.driven.part_name": "ASSEMBLY"})
    assert list(written(as_step, design)) == ["step/Assembly_2.step", "step/ASSEMBLY_3.step", "step/assembly.step"]


def test_without_build123d_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "build123d", None)
    monkeypatch.delitem(sys.modules, as_step.__name__)
    with pytest.raises(InputError, match=r'pip install "\.\[cad\]"'):
        writers(["step"])
