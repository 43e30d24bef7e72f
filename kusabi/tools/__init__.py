"""One module a tool: it asks the host for input, calls a method and lays out the result."""
