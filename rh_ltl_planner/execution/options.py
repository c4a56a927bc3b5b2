"""How the executive follows a real robot. Each field is a parameter of the node."""

from dataclasses import dataclass, field, fields
from typing import Any

from rh_ltl_planner.errors import InputError, quoted, suggestion
from rh_ltl_planner.planning.settings import checked_number

_ON_VIOLATION = ("hold", "recover")
_MAY_BE_ZERO = ("hysteresis", "lookahead", "keepout_margin", "detection_reward")


def _option(default: Any, meaning: str) -> Any:
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class ExecutionOptions:
    hysteresis: float = _option(0.1, "Metres inside a region at which it counts as visited.")
    arrival_radius: float = _option(0.3, "Metres from its goal point at which a target is reached.")
    lookahead: float = _option(3.0, "Metres from the robot to its goal; 0: the next region.")
    keepout_margin: float = _option(0.15, "Metres masked round regions that are always forbidden.")
    reward_timeout: float = _option(5.0, "Seconds after which a reward message lapses.")
    detection_reward: float = _option(10.0, "The reward of each pose on rewards_poses.")
    pose_timeout: float = _option(2.0, "Seconds without a usable pose until the robot is stopped.")
    goal_timeout: float = _option(
        20.0, "Seconds a move may take beyond three times its usual time."
    )
    close_time: float = _option(60.0, "Seconds a failing move is closed; it doubles each time.")
    retry_period: float = _option(5.0, "Seconds until a blocked robot tries the closed moves.")
    on_violation: str = _option("hold", "After a violation: 'hold' until reset, or 'recover'.")

    def __post_init__(self) -> None:
        for key in fields(self):
            if key.name != "on_violation":
                value = getattr(self, key.name)
                number = checked_number(key.name, value, may_be_zero=key.name in _MAY_BE_ZERO)
                object.__setattr__(self, key.name, number)
        if self.on_violation not in _ON_VIOLATION:
            given = str(self.on_violation)
            raise InputError(
                f"on_violation cannot be {quoted(given)}. {suggestion(given, _ON_VIOLATION)}"
            )
