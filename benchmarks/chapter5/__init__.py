"""Reruns the experiments of the thesis's chapter 5."""
