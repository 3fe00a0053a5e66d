"""BehaviorSpace: its experiments, their language and their tables."""
