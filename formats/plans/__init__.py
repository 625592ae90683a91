"""Reading a plan together with its jobs, under the settings that hold for them.

`opening` finds what a plan remembers, and `options` and `memory` decide which settings hold. `placements` reads the
plan's rows: `positions` gives where each stands, and `identity` which job it is, by `row_times` and `matching` where
the jobs are numbered. `inputs` puts these steps together for every command, call and picture.
"""
