"""One module per test method. Pure functions, with each edition's limits as data."""
