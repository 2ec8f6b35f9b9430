"""Bytes and files to the engine's types and back."""
