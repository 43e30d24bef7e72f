"""What everything else stands on: arrays, angles, shapes, windows, threads, errors and progress."""
