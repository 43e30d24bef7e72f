"""DEMs on a metric grid, and shapes that are laid on them."""
