"""What an experiment will show once its model is fitted: the power of each term's test, what can
bias the terms, and the smallest experiment that has enough power."""
