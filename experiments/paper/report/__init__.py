"""What is said about a run: the verdicts, the report, and the figures in the manual."""
