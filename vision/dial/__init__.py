"""Reading dial faces, close-ups of the pointer's tip, and focus stacks."""
