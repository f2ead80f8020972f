"""From a request to arrays and their evidence, as data. `catalog.reports` puts them into words."""
