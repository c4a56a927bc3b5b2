"""Files as people save them, turned into checked values that know their line."""
