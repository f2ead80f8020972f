"""Good arrays where enumeration is hopeless: constructions and annealing."""
