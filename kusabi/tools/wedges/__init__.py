"""Unstable wedges on real terrain, after Sumi and Yashima."""
