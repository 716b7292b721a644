"""Numbers, units, rounding, flags and errors: what every method stands on."""
