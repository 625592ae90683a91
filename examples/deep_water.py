"""The quay with a rule of its own: Borealis needs the deep water in the last 150 metres."""

from pathlib import Path

import elbowroom

formulation = elbowroom.formulate(Path(__file__).with_name("quay.csv"), range=(0, 600), depth=8)
formulation.model.add(formulation.positions["Borealis"] >= formulation.units(450))
result = formulation.solve(time_limit=30)

print(f"{result.status}, with a mean clearance of {float(result.mean_clearance or 0):.0f} m")
print(f"Borealis is in deep water: {result.placement['Borealis'] >= 450}")
