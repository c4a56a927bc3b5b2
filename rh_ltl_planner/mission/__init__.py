"""From a formula's text to an automaton over the map's label sets."""
