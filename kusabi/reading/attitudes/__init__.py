"""Joints, lines and sections: their attitudes, and where they lie."""
