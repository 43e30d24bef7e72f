"""What several tools draw. Only this package, and the figures of a family, import Matplotlib."""
