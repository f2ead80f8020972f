"""The site: a Datasette plugin, its templates and its charts."""
