"""Upper bounds in the square. Their variables are *areas*, the squared clearances, in which the objective is linear."""
