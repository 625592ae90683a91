"""How work is run: its budget, its costs, its progress, the compiled kernels, and reports of faults."""
