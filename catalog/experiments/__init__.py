"""What an experimenter asks: the best design, a check, added runs, a run sheet."""
