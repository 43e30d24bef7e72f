"""One algorithm a tool. Its dialog comes from the declaration, and its work is the engine's."""
