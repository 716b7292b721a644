"""The page that works on site with no signal: its copy of a project, and its own files."""
