"""What each operation costs in nominal seconds: about its time on one core, and the unit of a `Budget`'s work.

A run without a time limit ends by these counts, so changing one changes its answer, though never its soundness.
"""

# Any task
TASK = 1.5e-3  # planning it and taking its outcome, in Python
CPSAT_MODEL = 3e-3  # setting up CP-SAT for a model
CPSAT_CONSTRAINT = 4e-5  # building and presolving one of its constraints
REORDERING_ROW = 1e-5  # one row of a model that is written as text and not presolved

# Constructions and first placements
CONSTRUCTION_JOB = 6e-6  # for each job
CONSTRUCTION_PAIR = 1e-7  # on the line under rules, for each pair of jobs that meet
SKYLINE_JOB = 1.5e-5  # one skyline packing at a high load, for each job
BACKTRACKING_RUN = 2e-4  # starting a run of the depth-first search
BACKTRACKING_NODE = 1e-7  # one of its nodes
BACKTRACKING_JOB = 1.7e-8  # a node, for each job
BACKTRACKING_SPAN = 5e-10  # a node, for each section of each job
EJECTION = 1.2e-4  # finding the cheapest cell for one job
EJECTION_PER_NEIGHBOUR = 1e-7  # for each placed neighbour on the line, and each row of cells in the square
STRETCH = 1e-3  # setting up the exact search of one stretch
STRETCH_PER_JOB = 1e-6
TRIAL_PER_JOB = 2e-5  # setting up one trial of a least clearance

# Annealing and spacing
ANNEALING_OPERATION = 4.76e-9  # one of the operations that the annealer counts
HIGH_LOAD_MOVE = 1e-6  # one move at a high load
SPACING_LP = 1e-3  # setting up a spacing LP
SPACING_ROW = 1e-5  # one of its rows
SPACING_ROW_PAIR = 1e-9  # solving it, for each pair of rows
SPACING_ROW_JOB = 2.2e-8  # solving it, for each row and free job

# Bounds
LP_SETUP = 6e-4  # setting up the LP of one block or window
BRANCHING_SETUP = 1.5e-4  # setting up branch and bound on one component of a batch
CHAIN_MEMBER = 8e-8  # finding the chain cuts, for each job of each section
FIRST_ORDER_SECTION = 1.5e-6  # finding the first-order method's cuts and bound, for each section
SMOOTHED_MAXIMUM = 1e-8  # one range maximum in one of its iterations, forward and back
PIVOT = 3e-7  # one pivot on the line, whatever the size of the LP
PIVOT_TERM = 3e-9  # one range maximum that the oracles look up for it
PIVOT_ENTRY = 3e-10  # one entry of a matrix that it reads or updates
COUNTING_CUTS = 2e-3  # finding the counting cuts of a block in the square
SQUARE_PIVOT = 5e-7  # one pivot in the square
SQUARE_PAIR = 2e-8  # for each pair of jobs
SQUARE_ENTRY = 6e-10  # one entry of a matrix that it reads or updates

# Re-planning and leaving out
NEIGHBOURS = 3e-5  # listing the jobs that one job meets, and testing a position against them
PER_NEIGHBOUR = 3e-7
SCORING = 2e-4  # scoring one stretch
SCORING_PER_PAIR = 1e-7  # for each distance between two jobs, or to a wall
RELOCATION = 3e-4  # scoring one set of cells for a job
RELOCATION_PER_BEND = 1e-7  # on the line, twice for each free run and section
SAMPLING_PER_PAIR = 1e-7  # testing one cell of the square against one neighbour
SAMPLING_PER_ENTRY = 1e-8  # scoring one cell of the square against one job of one section
LATTICE_PER_PAIR = 3e-9  # testing one cell of a whole lattice against one neighbour, axis by axis
NEIGHBOURHOOD = 0.01  # setting up the model of the objective for a few jobs that move together
WAITING_PER_JOB = 5e-6  # setting up the search for the waits
WAIT_TRIAL = 2e-4  # testing one arrival time for a job that is left out
WAIT_PER_JOB = 2e-6  # for each job that it would meet then

# What a time limit must leave over
FINISHING_JOB = 1.7e-5  # verifying and writing the answer, for each job and dimension
FINISHING_RULES = 3e-5  # what rules add to that, for each job
RESTATING_JOB = 2.5e-5  # turning the answer back from joined lines or padded jobs, and verifying it again
FINISHING_PAIR = 2e-9  # verifying, for each pair of jobs that meet; it counts only at loads of many thousands
PAGE = 0.02  # writing a page
PAGE_PER_JOB = 3.5e-5
FIGURE = 1.0  # loading matplotlib and writing a figure
FIGURE_PER_JOB = 8e-5
FIGURE_PER_LABEL = 1e-3

COMPILING_KERNELS = 60  # all of them; the wait that is announced, and never charged
