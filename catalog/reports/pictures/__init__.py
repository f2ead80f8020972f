"""Pictures of a design as inline SVG, which needs no script, style sheet or network."""
