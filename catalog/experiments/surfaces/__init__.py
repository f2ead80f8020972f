"""The options for curvature: `--quadratic`, `--definitive`, `--composite` and `--centre-points`."""
