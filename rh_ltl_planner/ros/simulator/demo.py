"""Runs the planner, a simulated robot and simulated rewards over DDS, and judges the run."""

import argparse
import json
import os
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rh_ltl_planner.errors import PlannerError, exit_status
from rh_ltl_planner.execution.options import ExecutionOptions
from rh_ltl_planner.planning.diagnosis.feasibility import start_region
from rh_ltl_planner.planning.settings import checked_number
from rh_ltl_planner.plotting.map_picture import save_picture
from rh_ltl_planner.plotting.picture_file import check_picture_path
from rh_ltl_planner.ros.simulator.processes import isolate_ros, start_node, stop_nodes
from rh_ltl_planner.scenario.examples import find_scenario
from rh_ltl_planner.scenario.scenario import Scenario, load_scenario, plan_of
from rh_ltl_planner.simulation.observer import Observer

_START_UP_SECONDS = 60.0
_REPORT_EVERY = 3.0


class _Watcher:
    """Listens to the three nodes."""

    def __init__(self, node: Any, observer: Observer) -> None:
        from geometry_msgs.msg import PoseStamped
        from std_msgs.msg import Float64, String

        from rh_ltl_planner.ros import qos

        self.observer = observer
        self.track: list[tuple[float, float]] = []
        self.reward = self.time = 0.0
        self.steps = 0
        self.status = {"state": "starting", "message": ""}
        node.create_subscription(PoseStamped, "sim_robot/true_pose", self._on_pose, qos.RELIABLE)
        node.create_subscription(Float64, "sim_rewards/collected", self._on_reward, qos.LATCHED)
        node.create_subscription(String, "rh_ltl_planner/decision", self._on_decision, qos.RELIABLE)
        node.create_subscription(String, "rh_ltl_planner/status", self._on_status, qos.LATCHED)

    @property
    def breach(self) -> str | None:
        is_violated = self.status["state"] == "violated"
        return self.observer.breach or (self.status["message"] if is_violated else None)

    def progress_line(self) -> str:
        return (
            f"  {self.time:5.0f} s  {self.steps:4} steps  {len(self.observer.surveys):2} surveys  "
            f"reward {self.reward:6.0f}  {self.status['state']}: {self.status['message']}"
        )

    def _on_pose(self, message: Any) -> None:
        self.track.append((message.pose.position.x, message.pose.position.y))
        self.observer.see(*self.track[-1])

    def _on_reward(self, message: Any) -> None:
        self.reward = message.data

    def _on_decision(self, message: Any) -> None:
        decision = json.loads(message.data)
        self.steps, self.time = decision["step"] + 1, decision["time"]

    def _on_status(self, message: Any) -> None:
        self.status = json.loads(message.data)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("scenario", nargs="?", default="building", help="default: building")
    parser.add_argument("--seconds", type=float, default=18, help="real time to drive, default 18")
    parser.add_argument("--speedup", type=float, default=20, help="of simulated time, default 20")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plot", type=Path, default=Path("demo.png"), help="default: demo.png")
    options = parser.parse_args(arguments)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        checked_number("--seconds", options.seconds)
        checked_number("--speedup", options.speedup)
        check_picture_path(options.plot)
        scenario = load_scenario(find_scenario(options.scenario))
        for warning in scenario.warnings:
            print(f"warning: {warning}", file=sys.stderr)
        plan = plan_of(scenario)
        start_region(plan, scenario.map.start)
        print(f"Mission: {plan.mission.text}, surveying {plan.mission.surveillance.text}")
        return _conclude(scenario, _drive(scenario, Observer(scenario.map, plan), options), options)
    except PlannerError as error:
        print(f"error: {error}", file=sys.stderr)
        return exit_status(error)
    except KeyboardInterrupt:
        return 130


def _drive(scenario: Scenario, observer: Observer, options: argparse.Namespace) -> _Watcher:
    isolate_ros()
    import rclpy

    namespace = f"/demo_{os.getpid()}"
    shared = {"scenario": scenario.path.resolve(), "seed": options.seed}
    # At this speed a hiccup of the machine would pass for a silent sensor.
    patience = {"pose_timeout": 2 + options.speedup, "reward_timeout": 5 + options.speedup}
    nodes = {
        "sim_robot_node": {"speedup": options.speedup, "pose_noise": 0.01},
        "sim_rewards_node": {"use_sim_time": True},
        "planner_node": {
            "use_sim_time": True,
            "navigation": "goal_pose",
            "lookahead": ExecutionOptions().lookahead,
            **patience,
        },
    }
    print(f"Starting {', '.join(nodes)} on loopback", flush=True)
    rclpy.init(args=[], signal_handler_options=rclpy.SignalHandlerOptions.NO)
    processes: list[Any] = []
    with tempfile.TemporaryFile() as log:
        try:
            node = rclpy.create_node("watcher", namespace=namespace, start_parameter_services=False)
            watcher = _Watcher(node, observer)
            spin = _spinner(node, processes)
            for executable, own in nodes.items():
                if executable == "planner_node":  # The whole path is judged, from its first metre.
                    spin(_START_UP_SECONDS, until=lambda: bool(watcher.track))
                processes.append(start_node(executable, shared | own, log, namespace=namespace))
            if not spin(_START_UP_SECONDS, until=lambda: bool(watcher.steps or watcher.breach)):
                raise ChildProcessError("the planner made no decision")
            end = time.monotonic() + options.seconds
            while (left := end - time.monotonic()) > 0 and watcher.breach is None:
                spin(min(left, _REPORT_EVERY), until=lambda: watcher.breach is not None)
                print(watcher.progress_line(), flush=True)
        except ChildProcessError as error:
            log.seek(0)
            said = log.read().decode(errors="replace")
            raise PlannerError(f"{error}. The nodes said:\n{said}") from None
        finally:
            stop_nodes(processes)
            rclpy.try_shutdown()
    return watcher


def _spinner(node: Any, processes: list[Any]) -> Callable[..., bool]:
    from rclpy.executors import SingleThreadedExecutor

    executor = SingleThreadedExecutor()
    executor.add_node(node)

    def spin(seconds: float, *, until: Callable[[], bool]) -> bool:
        end = time.monotonic() + seconds
        while not until() and time.monotonic() < end:
            executor.spin_once(timeout_sec=0.1)
            if any(process.poll() is not None for process in processes):
                raise ChildProcessError("a node has exited")
        return until()

    return spin


def _conclude(scenario: Scenario, watcher: _Watcher, options: argparse.Namespace) -> int:
    surveys, breach = watcher.observer.surveys, watcher.breach
    verdict = "kept" if breach is None else "BROKEN"
    save_picture(
        options.plot,
        scenario.map,
        title=f"{scenario.path.name}: {len(surveys)} surveys, mission {verdict}",
        track=np.array(watcher.track).reshape(-1, 2),
        surveys=np.array(surveys).reshape(-1, 2),
        violations=np.array(watcher.track[-1:] if breach else []).reshape(-1, 2),
    )
    print(f"Surveys: {len(surveys)}")
    print(f"Reward:  {watcher.reward:.0f} in {watcher.steps} steps and {watcher.time:.0f} s")
    print(f"Mission: {verdict}. {breach or 'The true path broke no rule and touched no wall.'}")
    print(f"Picture: {options.plot}")
    if not surveys:
        print("error: no survey was made; try more --seconds", file=sys.stderr)
    return 0 if surveys and breach is None else 1


if __name__ == "__main__":
    sys.exit(main())
