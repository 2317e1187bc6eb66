import math
import random
from types import SimpleNamespace

import judge
import pytest
import shapely
from judge import LAWN, PATCH

import lmp
from lmp_mowers.legs import Leg, twin_poses
from lmp_mowers.mowglinext.answer import LEAST_PIVOT, Parameters, answer_for
from lmp_mowers.mowglinext.subpaths import subpaths

WIDTH = 0.16


def older_goal(lawn, mow_angle_deg=-1.0):
    outline, *holes = [judge.polygon(ring) for ring in [lawn.exterior, *lawn.interiors]]
    return {"outer_boundary": outline, "obstacles": holes, "mow_angle_deg": mow_angle_deg}


def answer(lawn=PATCH, parameters=None, **fields):
    goal = SimpleNamespace(**{**older_goal(lawn), "has_start_point": False, **fields})
    found = answer_for(goal, Parameters(**parameters or {}), {}, print)
    judge.assert_mowgli_can_follow(found.subpaths)
    return found


def test_the_older_layout_is_answered_with_turns_that_its_follower_gives_time():
    found = answer_for(SimpleNamespace(**older_goal(PATCH, 30.0)), Parameters(), {}, print)
    for poses in found.subpaths:
        judge.assert_timed(poses, 0.03)
    judge.assert_sound(PATCH, found.subpaths, WIDTH)
    judge.assert_lanes_along(found.swaths, math.radians(30))
    assert len(found.rings) == 2 and len(found.subpaths) <= 6
    assert found.length == pytest.approx(judge.lines(found.subpaths).length)


def test_perpendicular_turns_the_lanes():
    judge.assert_lanes_along(answer(mow_angle_deg=30.0, perpendicular=True).swaths, math.radians(120))


@pytest.mark.parametrize(("is_overridden", "turns"), [(False, -1), (True, 1)])
def test_the_goals_ring_direction_wins_when_it_says_so(is_overridden, turns):
    found = answer(parameters={"ring_direction": 1}, override_ring_direction=is_overridden, ring_direction=2)
    assert judge.winding(found.rings[0], (1.25, 1)) == pytest.approx(turns, abs=0.2)


def test_the_start_is_put_on_the_first_lap():
    found = answer(has_start_point=True, start_x=9.0, start_y=0.7)
    assert found.subpaths[0][0][:2] == pytest.approx((2.5, 0.7), abs=0.05)


def test_the_chassis_swings_clear_of_obstacles():
    found = answer(LAWN, {"pivot_sweep_radius": 0.4, "boundary_soft_margin": 0.3, "obstacle_margin": 0.2})
    judge.assert_inside(LAWN, found.subpaths, 0.1)
    assert judge.lines(found.subpaths).distance(LAWN.interiors[0]) > 0.4 - 1e-4


@pytest.mark.parametrize(("passes", "laps"), [(-1, 0), (0, 2), (3, 3)])
def test_headland_passes_mean_what_they_do_in_the_stack(passes, laps):
    assert Parameters(num_headland_passes=passes).laps == laps


def test_a_field_with_no_room_has_a_reason():
    with pytest.raises(lmp.InputError) as raised:
        answer(shapely.box(0, 0, 0.3, 0.3), {"chassis_safety_inset": 0.2})
    assert raised.value.kind == "no_room"


def test_a_long_link_is_left_to_the_mower_and_a_short_one_is_driven():
    corners = [(0, 0), (3, 0), (3, 1), (6, 1), (6, 5), (9, 5)]
    legs = [Leg(start, end, start not in [(3, 0), (6, 1)]) for start, end in zip(corners, corners[1:])]
    assert subpaths(legs, WIDTH) == [legs[:3], legs[4:]]


@pytest.mark.parametrize("seed", range(10))
def test_any_tour_is_cut_into_subpaths_that_keep_the_rules(seed):
    chance = random.Random(seed)
    corners = [(chance.uniform(0, 3), chance.uniform(0, 3)) for _ in range(80)]
    legs = [Leg(start, end, True) for start, end in zip(corners, corners[1:])]
    pieces = subpaths(legs, WIDTH)
    assert [leg for piece in pieces for leg in piece] == legs
    judge.assert_mowgli_can_follow([twin_poses(piece, 0.03, LEAST_PIVOT) for piece in pieces])
