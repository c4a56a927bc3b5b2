"""The rh-ltl command."""
