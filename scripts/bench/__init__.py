"""The benchmark. Every figure is a whole process, and every target is a ratio within one run."""
