"""NetLogo's export-world files."""
