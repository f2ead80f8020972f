"""Arrays from formulas: fields, matrices, codes and parents."""
