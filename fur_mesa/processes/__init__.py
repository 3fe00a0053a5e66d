"""Long work: cores, workers, clusters, progress bars and stopping at Ctrl-C."""
