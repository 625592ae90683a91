"""`python -m elbowroom`."""

from .cli import main

main(prog_name="elbowroom")
