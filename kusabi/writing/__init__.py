"""How results reach the disk whole, with their style and metadata, in both hosts."""
