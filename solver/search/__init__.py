"""The search behind `auto` and `cpsat`: tasks on windows, shared among threads by what each can still gain."""
