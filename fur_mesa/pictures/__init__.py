"""Picture files: PNGs that grow again, GIFs and figures."""
