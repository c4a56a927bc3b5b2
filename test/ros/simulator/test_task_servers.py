"""The simulated robot's battery, dock and stand-in servers, as a client sees them."""

import pytest
from action_msgs.msg import GoalStatus
from nav_msgs.msg import Odometry
from rclpy.action import ActionClient
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Bool
from std_srvs.srv import SetBool, Trigger
from support.actions import nav2_actions
from support.scenarios import grid_scenario

from rh_ltl_planner.ros import qos

WORK = """tasks:
  work:
    time: 9
    do:
      - service: camera
      - {service: lamp, type: std_srvs/SetBool}
      - {wait_for: button, type: std_msgs/Bool}
"""
CHARGE = """tasks:
  charge: {at: d, time: 30, do: [{dock: home}, {wait_for_charge: true}, {undock: true}]}
battery: {runtime: 900, charge: charge, scale: 100}
"""


def start(rig, more, **parameters):
    rig.scenario = grid_scenario(rig.folder, "a..d", "G F a", more=more)
    return rig.launch("sim_robot_node", speedup=20, **parameters)


def test_stand_ins_answer_and_some_fail_and_the_users_own_are_left_out(rig):
    start(rig, WORK, task_failures=0.5, own_servers="lamp")
    pressed = rig.listen(Bool, "button", qos.RELIABLE)
    answers = [rig.call(Trigger, "camera", Trigger.Request()) for _ in range(8)]
    assert {(a.success, a.message) for a in answers} == {(True, ""), (False, "a simulated failure")}
    rig.until(lambda: pressed)
    assert not rig.node.create_client(SetBool, "lamp").service_is_ready()


def test_the_dock_has_the_habits_of_nav2s(rig):
    actions = nav2_actions()
    dock = ActionClient(rig.node, actions.DockRobot, "dock_robot")
    undock = ActionClient(rig.node, actions.UndockRobot, "undock_robot")
    levels = rig.listen(BatteryState, "battery_state", qos.RELIABLE, lambda m: m.percentage)
    xs = rig.listen(Odometry, "odom", qos.LATEST_SENSED, lambda m: m.pose.pose.position.x)
    start(rig, CHARGE, battery_level=0.4)

    def send(client, goal):
        rig.until(client.server_is_ready)
        accepted = client.send_goal_async(goal)
        rig.until(accepted.done)
        return accepted.result()

    def ending(handle):
        ended = handle.get_result_async()
        rig.until(ended.done)
        return ended.result().status, ended.result().result.error_code

    home, leave = actions.DockRobot.Goal(dock_id="home"), actions.UndockRobot.Goal()
    rig.until(lambda: levels)
    assert levels[0] == pytest.approx(40)
    assert ending(send(undock, leave)) == (GoalStatus.STATUS_ABORTED, 0)
    assert ending(send(dock, actions.DockRobot.Goal(dock_id="shed")))[1] == 901
    assert ending(send(dock, home)) == (GoalStatus.STATUS_SUCCEEDED, 0)
    rig.until(lambda: levels[-1] > 50 and xs[-1] > 3)
    assert ending(send(undock, leave)) == (GoalStatus.STATUS_SUCCEEDED, 0)
    rig.until(lambda: levels[-1] < max(levels))


def test_a_misspelt_server_is_refused(rig):
    process = start(rig, WORK, own_servers="camra")
    assert process.wait(30) == 2
    assert "own_servers: no task calls 'camra'" in rig.output


def test_any_action_succeeds_or_is_cancelled(rig):
    kind = pytest.importorskip("nav2_msgs.action").NavigateToPose
    # A charge that nothing else waits for takes its whole time, which leaves room to cancel.
    more = "tasks: {charge: {time: 20, do: [{action: plug, type: nav2_msgs/NavigateToPose}]}}\n"
    start(rig, more + "battery: {runtime: 900, charge: charge}")
    client = ActionClient(rig.node, kind, "plug")
    rig.until(client.server_is_ready)
    first, second = (client.send_goal_async(kind.Goal()) for _ in range(2))
    rig.until(lambda: first.done() and second.done())
    first.result().cancel_goal_async()
    ends = [goal.result().get_result_async() for goal in (first, second)]
    rig.until(lambda: all(end.done() for end in ends))
    statuses = [end.result().status for end in ends]
    assert statuses == [GoalStatus.STATUS_CANCELED, GoalStatus.STATUS_SUCCEEDED]


def test_without_stand_ins_the_robot_charges_by_standing_at_its_charger(rig):
    levels = rig.listen(BatteryState, "battery_state", qos.RELIABLE, lambda m: m.percentage)
    start(rig, CHARGE.replace("at: d", "at: a"), stand_ins=False, battery_level=0.2)
    rig.until(lambda: levels and levels[-1] > 30)
    assert not rig.node.count_publishers("dock_robot/_action/status")


def test_it_ends_on_a_signal_while_a_service_is_at_work(rig):
    robot = start(rig, WORK.replace("time: 9", "time: 90000"))
    camera = rig.node.create_client(Trigger, "camera")
    rig.until(camera.service_is_ready)
    answer = camera.call_async(Trigger.Request())
    assert rig.set("nav2_habit", "normal", node="sim_robot").successful
    robot.terminate()
    assert (robot.wait(30), answer.done()) == (0, False)
