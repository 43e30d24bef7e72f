"""What a tool is, what it asks of a host, and the course of a run."""
