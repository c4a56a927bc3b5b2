"""The simulated battery's parameters, and its `battery_state`."""

import math
from typing import Any

from sensor_msgs.msg import BatteryState

from rh_ltl_planner.ros import qos
from rh_ltl_planner.ros.scenario_node import ScenarioNode
from rh_ltl_planner.ros.simulator.parameters import declare_share
from rh_ltl_planner.simulation.battery import SimulatedBattery
from rh_ltl_planner.tasks.task import Battery

_PERIOD = 0.5  # simulated seconds
_UNMEASURED = ("voltage", "temperature", "current", "charge", "capacity", "design_capacity")


class BatteryPublisher:
    def __init__(self, node: ScenarioNode, battery: Battery) -> None:
        level = declare_share(node, "battery_level", battery.leave_at, "At the start, from 0 to 1.")
        meaning = "The battery runs down this many times as fast as the scenario says."
        drain = node.declare_number("drain", 1.0, meaning, may_be_zero=True)
        self.battery = SimulatedBattery(battery, level, drain)
        self._logger = node.get_logger()
        self._publisher = node.create_publisher(BatteryState, "battery_state", qos.RELIABLE)
        self._due_at = 0.0

    def publish(self, now: float, stamp: Any) -> None:
        if now < self._due_at:
            return
        self._due_at, battery = now + _PERIOD, self.battery
        message = BatteryState(present=True, **dict.fromkeys(_UNMEASURED, math.nan))
        message.header.stamp, message.percentage = stamp, battery.percentage
        message.power_supply_status = (
            BatteryState.POWER_SUPPLY_STATUS_CHARGING
            if battery.is_charging
            else BatteryState.POWER_SUPPLY_STATUS_DISCHARGING
        )
        self._publisher.publish(message)
        if battery.is_flat:
            self._logger.error("The battery is flat. The robot has stopped for good.", once=True)
