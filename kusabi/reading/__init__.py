"""Where raw input becomes checked values on a metric grid, for both hosts."""
