"""Finding the points of a calibration target."""
