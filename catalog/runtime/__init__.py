"""What every layer stands on: errors, the clock, counted work, kernel decorators and resources."""
