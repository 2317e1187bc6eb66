import math

import judge
import pytest
import shapely
from judge import LAWN, PATCH

import lmp
from lmp_mowers import cassandra
from lmp_mowers.cassandra import PathSettings, route, routing

WIDTH = 0.18


def test_a_garden_is_sound_after_rounding(garden):
    points = route(garden)
    assert all(value == round(value, 2) for point in points for value in point)
    assert all(before != after for before, after in zip(points, points[1:]))
    assert len(points) + shapely.get_num_coordinates(garden) <= 10_000
    # The plan keeps clear by one rounding, and is then moved by another.
    share = judge.assert_sound(garden, [points], WIDTH, spare=judge.SPARE + 0.015 / WIDTH)
    assert route(garden) == points
    print(f"figures: {len(points)} points, {share:.4%} cut")


def test_it_stands_in_for_cassandras_planner_module():
    def outline(ring):
        return cassandra.Polygon([cassandra.Point(*point) for point in ring.coords])

    selection = shapely.box(1.8, 0.2, 2.9, 1.4)
    environment = cassandra.Environment(outline(LAWN.exterior))
    environment.addObstacle(outline(LAWN.interiors[0]))
    environment.addMowArea(outline(selection.exterior))
    service = cassandra.PathService()
    result = service.computeFullTask(environment, cassandra.PathSettings(), cassandra.Point(0.3, 1.2))
    points = [(point.x, point.y) for point in result.path.getPoints()]
    assert service.getVersion().startswith("lmp_planner")
    assert points[0] == (0.3, 1.2), "tasks are joined at the start"
    assert selection.buffer(WIDTH).contains(shapely.Point(points[-1])), "the route is open"
    judge.assert_inside(LAWN, [points])
    assert judge.cut_by([points], WIDTH).covers(selection)
    assert judge.lines([points]).difference(selection.buffer(WIDTH)).length < 2


def test_a_start_on_the_perimeter_is_not_rounded_out_of_it():
    lawn = shapely.Polygon([(0.004, 0.004), (2, 0.1), (2, 1.5), (0.1, 1.5)])
    judge.assert_inside(lawn, [route(lawn, start=(0.004, 0.004))])


def test_squares_cross_the_lawn_twice():
    points = route(PATCH, PathSettings(pattern="squares", angle=0.3))
    judge.assert_inside(PATCH, [points])
    assert min(judge.share_along([points], angle) for angle in (0.3, 0.3 + math.pi / 2)) > 0.25


@pytest.mark.parametrize(("is_anticlockwise", "turns"), [(True, 2), (False, -2)])
def test_laps_alone_go_the_way_that_was_asked(is_anticlockwise, turns):
    points = route(PATCH, PathSettings(mowArea=False, borderLaps=2, mowBorderCcw=is_anticlockwise))
    assert judge.winding(points, (1.25, 1)) == pytest.approx(turns, abs=0.3)


def test_with_no_laps_the_lanes_keep_their_distance():
    settings = PathSettings(mowBorder=False, borderLaps=0, mowExclusionsBoder=False, distanceToBorder=0.36)
    judge.assert_inside(PATCH, [route(PATCH, settings)], 0.36)


def test_a_distance_that_closes_a_neck_is_given_up_for_the_link():
    rooms = [shapely.box(0, 0, 1.2, 1.2), shapely.box(2, 0, 3.2, 1.2)]
    lawn = shapely.union_all([*rooms, shapely.box(1, 0.5, 2.5, 0.7)])
    points = route(lawn, PathSettings(mowBorder=False, distanceToBorder=0.3), start=(0.1, 0.1))
    judge.assert_inside(lawn, [points])
    assert all(judge.cut_by([points], WIDTH).covers(room.buffer(-0.3)) for room in rooms)


def test_a_start_that_the_owners_margin_cuts_off_is_refused(tmp_path):
    (tmp_path / "mine.yaml").write_text("boundary_margin: 0.15")
    lawn = shapely.union_all([shapely.box(0, 0, 0.5, 0.5), shapely.box(0, 0.2, 2, 0.3), shapely.box(1, 0, 3, 2)])
    with pytest.raises(lmp.InputError, match="no way leads from the start"):
        route(lawn, start=(0.25, 0.25), config=str(tmp_path / "mine.yaml"))


def test_a_route_that_sunray_cannot_hold_is_refused(monkeypatch):
    monkeypatch.setattr(routing, "MOST_POINTS", 110)
    with pytest.raises(lmp.InputError, match="room for 5 beside the map"):
        route(PATCH)
