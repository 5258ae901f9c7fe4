"""What the specifications share: sections, budget terms, checks on readings, departures."""
