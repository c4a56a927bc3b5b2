"""What the start-up check makes of a step's name, type and fields."""

import math
import sys

import pytest
import rclpy
from rclpy.serialization import deserialize_message, serialize_message

from rh_ltl_planner.errors import InputError

DESCRIBE = "service: s, type: rcl_interfaces/SetParameters, request: "
CAMERA = "service: s, type: sensor_msgs/SetCameraInfo, request: "


@pytest.fixture(scope="module")
def node(context):
    node = rclpy.create_node("planner", namespace="/robot")
    yield node
    node.destroy_node()


def sent(checked):
    return deserialize_message(serialize_message(checked.message), type(checked.message))


def test_names_and_types_have_defaults_and_two_spellings(check, node):
    calls = check(
        node,
        "service: gripper/close",
        "{service: /light, type: std_srvs/SetBool}",
        "{service: /light, type: std_srvs/srv/SetBool, request: {data: yes}}",
        "wait_for: ~/go",
    )
    assert [(c.endpoint.name, c.endpoint.type.__name__) for c in calls] == [
        ("/robot/gripper/close", "Trigger"),
        ("/light", "SetBool"),
        ("/light", "SetBool"),
        ("/robot/planner/go", "Empty"),
    ]
    assert [sent(call).data for call in calls[1:3]] == [False, True]


def test_every_kind_of_field_arrives_as_typed(check, node):
    value = (
        "{integer_value: -9223372036854775808, double_value: .inf, string_value: '010 ', "
        "byte_array_value: [0, 255], bool_array_value: [on, false], integer_array_value: [1], "
        "double_array_value: [1, 2.5], string_array_value: [no, '', küche]}"
    )
    parameters, camera = check(
        node,
        f"{{{DESCRIBE}{{parameters: [{{name: n, value: {value}}}]}}}}",
        f"{{{CAMERA.replace('s,', 't,')}{{camera_info: {{k: [1, 2, 3, 4, 5, 6, 7, 8, 9]}}}}}}",
    )
    got = sent(parameters).parameters[0].value
    assert (got.integer_value, got.double_value, got.string_value) == (-(2**63), math.inf, "010 ")
    assert (got.byte_array_value, got.bool_array_value) == ([b"\0", b"\xff"], [True, False])
    assert (list(got.integer_array_value), list(got.double_array_value)) == ([1], [1, 2.5])
    assert got.string_array_value == ["no", "", "küche"]
    assert list(sent(camera).camera_info.k) == list(range(1, 10))


@pytest.mark.parametrize(
    ("step", "key", "words"),
    [
        ("service: s, type: std_srvs/SetBol", "type", "Did you mean 'SetBool'"),
        ("service: s, type: std_srv/SetBool", "type", "Did you mean 'std_srvs'"),
        ("service: s, type: SetBool", "type", "such as std_srvs/srv/SetBool"),
        ("service: s, type: std_srvs/msg/SetBool", "type", "'std_srvs/srv/SetBool'"),
        ("service: s, type: std_srvs/Trigger_Request", "type", "Did you mean 'Trigger'"),
        ("service: s, type: std_msgs/Bool", "type", "not a service type of std_msgs"),
        ("action: s, type: std_srvs/Trigger", "type", "not an action type"),
        ("wait_for: s, type: std_msgs/Boll", "type", "Did you mean 'Bool'"),
        ("service: s, request: {data: 1}", "request.data", "unknown key 'data'"),
        ("service: s, type: std_srvs/SetBool, request: {dta: 1}", "dta", "Did you mean 'data'"),
        ("service: s, type: std_srvs/SetBool, request: {data: 2}", "data", "true or false"),
        ("service: s, type: std_srvs/SetBool, request: true", "request", "SetBool_Request: data"),
        (CAMERA + "{camera_info: {k: [1, 2]}}", "camera_info.k", "a list of 9, but found 2"),
        (CAMERA + "{camera_info: {d: 1}}", "camera_info.d", "expected a list"),
        (CAMERA + "{camera_info: {d: [1 m]}}", "camera_info.d", "expected a number"),
        (CAMERA + "{camera_info: {width: -1}}", "width", "from 0 to 4294967295"),
        (CAMERA + "{camera_info: {width: 1.5}}", "width", "a whole number"),
        (CAMERA + "{camera_info: {header: {stamp: 5}}}", "stamp", "Time: sec, nanosec"),
        (CAMERA + "{camera_info: {roi: {widht: 5}}}", "roi.widht", "Did you mean 'width'"),
        (CAMERA + "{camera_info: {distortion_model: [a]}}", "model", "expected text"),
        (DESCRIBE + "{parameters: [{value: {byte_array_value: [256]}}]}", "byte", "0 to 255"),
        ("service: gripper close", "service", "no valid ROS name"),
        ("service: gripper//close", "service", "no valid ROS name"),
        ("service: '{robot}/close'", "service", "no valid ROS name"),
        ("wait_for: 2nd", "wait_for", "no valid ROS name"),
        ("wait_for: küche", "wait_for", "no valid ROS name"),
    ],
)
def test_a_mistake_is_refused_with_its_place(check, node, step, key, words):
    with pytest.raises(InputError) as refusal:
        check(node, "wait: 1", f"{{{step}}}")
    place, found_key, cause = str(refusal.value).split(": ", 2)
    assert place.endswith("scenario.yaml:17")
    assert found_key.startswith("tasks.job.do")
    assert key in found_key
    assert words in cause
    assert "\n" not in cause


def test_one_name_cannot_have_two_types(check, node):
    with pytest.raises(InputError, match=r":17: .* SetBool here, and Trigger on line 16"):
        check(node, "service: s", "{service: /robot/s, type: std_srvs/SetBool}")


def test_a_type_never_imports_other_code(check, node, tmp_path, monkeypatch):
    (tmp_path / "own_code" / "srv").mkdir(parents=True)
    (tmp_path / "own_code" / "__init__.py").touch()
    (tmp_path / "own_code" / "srv" / "__init__.py").write_text("class Run: pass")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InputError, match="no ROS interface package 'own_code'"):
        check(node, "{service: s, type: own_code/srv/Run}")
    assert "own_code" not in sys.modules
