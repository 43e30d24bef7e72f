"""Key blocks from a trace map, after Yoshinaka, Yamabe and Fujita, and Goodman and Shi (1985)."""
