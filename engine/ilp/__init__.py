"""The integer program of the thesis's chapter 3."""
