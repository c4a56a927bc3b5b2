"""Whether a mission can be accomplished, and if it cannot, why."""
