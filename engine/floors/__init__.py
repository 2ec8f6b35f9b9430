"""Floors. This package alone says how far apart two places are, and which way leads between them."""
