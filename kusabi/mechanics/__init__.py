"""The force balance on a rigid block, shared by wedges and key blocks."""
