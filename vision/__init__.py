"""Arrays in, geometry with its uncertainty out. No file is opened and no millimetre known here."""
