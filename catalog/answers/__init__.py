"""From a request to arrays and evidence. Nothing here writes a claim in words."""
