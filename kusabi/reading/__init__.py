"""Users' files to checked values in local metres, the same in both hosts."""
