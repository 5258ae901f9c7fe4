"""From marks seen in frames to numbered marks and their distances."""
